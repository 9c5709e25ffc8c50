package org.sonodrill.study.training;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.ultrasound.Scanner;

/**
 * The label by which segmentation is trained and judged: on each scan line, a band centred where the image shows the
 * first bone, unless that bone is too steep to be seen. It comes from the simulator's ground truth.
 */
public final class BoneBand {
    /** Measured along the scan line. */
    public static final double THICKNESS_METRES = 0.002;

    /** Beyond this angle of incidence, bone echoes hardly more than the muscle around it. */
    public static final double STEEPEST_RADIANS = Math.toRadians(55);

    private BoneBand() {}

    /** Returns the z in metres of the band's centre on each scan line (index i + ni·j); NaN where it has none. */
    public static float[] centres(Scanner scanner, Pose<Patient, Probe> patientFromProbe) {
        return centres(scanner.boneDepths(patientFromProbe), scanner.boneIncidenceCosines(patientFromProbe));
    }

    static float[] centres(float[] boneDepths, float[] incidenceCosines) {
        double least = Math.cos(STEEPEST_RADIANS);
        float[] centres = new float[boneDepths.length];
        for (int line = 0; line < centres.length; line++) {
            centres[line] = incidenceCosines[line] >= least ? boneDepths[line] : Float.NaN;
        }
        return centres;
    }

    /** Says whether the band about a centre, which may be NaN, holds the voxel whose own centre is at a depth. */
    public static boolean covers(double centreMetres, double depthMetres) {
        return Math.abs(depthMetres - centreMetres) <= THICKNESS_METRES / 2;
    }
}
