package org.sonodrill.operation.patient;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Sample;

/** Where the patient lies in the tracker's frame, by the latest registration. It is good to a few millimetres. */
public final class PatientPose {
    private @Nullable Pose<Frame.Tracker, Frame.Patient> trackerFromPatient;

    /** Takes the fit that an operation has kept for its report, if that was accepted, and returns the latest known. */
    public Optional<Pose<Frame.Tracker, Frame.Patient>> after(Operation operation) {
        Sample sample = operation.sample();
        if (sample != null && sample.measurement().hasAccepted()) {
            Pose<Frame.Tracker, Frame.Screw> trackerFromScrew =
                    Messages.pose(sample.measurement().getAccepted().getTrackerFromScrew());
            trackerFromPatient = trackerFromScrew.times(
                    operation.plan().screw().patientFromScrew().inverse());
        }
        return Optional.ofNullable(trackerFromPatient);
    }
}
