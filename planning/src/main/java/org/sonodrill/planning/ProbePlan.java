package org.sonodrill.planning;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;

/**
 * Where the ultrasound probe lies on the skin.
 *
 * @param windowStartMetres how far below the probe's face the image starts
 */
public record ProbePlan(
        Pose<Frame.Patient, Frame.Probe> patientFromProbe,
        double windowStartMetres,
        ProbeKind kind,
        ProbeHolder holder) {
    /** Places a probe that an arm holds. */
    public ProbePlan(Pose<Frame.Patient, Frame.Probe> patientFromProbe, double windowStartMetres, ProbeKind kind) {
        this(patientFromProbe, windowStartMetres, kind, ProbeHolder.ARM);
    }

    /** Places the matrix probe. */
    public ProbePlan(Pose<Frame.Patient, Frame.Probe> patientFromProbe, double windowStartMetres) {
        this(patientFromProbe, windowStartMetres, ProbeKind.MATRIX_3D);
    }

    public ProbePlan {
        holder = holder.holding(kind);
        if (!(windowStartMetres >= 0 && Double.isFinite(windowStartMetres))) {
            throw new IllegalArgumentException("the image cannot start " + windowStartMetres + " m below the probe");
        }
    }
}
