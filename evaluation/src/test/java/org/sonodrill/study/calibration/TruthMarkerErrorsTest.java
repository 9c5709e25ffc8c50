package org.sonodrill.study.calibration;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoublePredicate;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.operation.recording.RecordedOperation;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.StateVector;
import org.sonodrill.v1.TrackingSetup;

/** A drill that feeds at 4 mm/s into a breathing phantom, whose registration is steadily off, and passingly in bone. */
class TruthMarkerErrorsTest {
    private static final long START_NANOS = 1_000_000_000_000_000_000L;
    private static final double LENGTH_METRES = 0.04;
    private static final Vec3 STEADY = Vec3.ofMillimetres(0, 0, 1);
    private static final Vec3 PASSING = Vec3.ofMillimetres(0, 0.4, 0);
    private static final Pose<Frame.Screw, Frame.Marker> SCREW_FROM_POST =
            new Pose<>(Rotation.exp(new Vec3(1, 2, 0)), Vec3.ofMillimetres(-90, 40, 30));
    private static final Pose<Frame.Marker, Frame.Drill> MARKER_FROM_DRILL =
            new Pose<>(Rotation.exp(new Vec3(0, -1, 1)), Vec3.ofMillimetres(200, 0, 50));

    @Test
    void thePassingErrorAndTheBreathingAreFoundAndTheSteadyErrorIsNot() {
        Course course =
                TruthMarkerErrors.of(recorded(seconds -> true)).courses().get(0);

        assertTrue(course.hasSteadyErrors());
        assertEquals(0.002, course.breathingMetres(), 0.0001);
        assertTrue(course.inBone().size() > 90);
        for (Course.Frame frame : course.inBone()) {
            assertEquals(0, frame.measurementError().tip().distanceTo(PASSING), 0.00002);
        }
    }

    @Test
    void framesWithoutTheMarkerAreLeftOutAndAnApproachWithoutItIsRefused() {
        int all = TruthMarkerErrors.of(recorded(seconds -> true)).sampleCount();

        assertEquals(
                all - 21,
                TruthMarkerErrors.of(recorded(seconds -> seconds < 8 || seconds > 10))
                        .sampleCount(),
                1);
        var refusal =
                assertThrows(BadInputException.class, () -> TruthMarkerErrors.of(recorded(seconds -> seconds > 5)));
        assertTrue(refusal.getMessage().contains("Keep it in the tracker's view"), refusal.getMessage());
    }

    private static RecordedOperation recorded(DoublePredicate inView) {
        List<MarkerSample> markers = new ArrayList<>();
        for (int n = -10; n < 910; n++) {
            double seconds = n / 60.0;
            Pose<Frame.Tracker, Frame.Screw> screw = trackerFromScrew(seconds);
            markers.add(sample(
                    MarkerRole.MARKER_ROLE_DRILL,
                    seconds,
                    screw.times(drill(seconds)).times(MARKER_FROM_DRILL.inverse())));
            if (inView.test(seconds)) {
                markers.add(sample(MarkerRole.MARKER_ROLE_TRUTH, seconds, screw.times(SCREW_FROM_POST)));
            }
        }
        List<ProcedureStatus> steps = new ArrayList<>();
        List<Measurement> fits = new ArrayList<>();
        for (int n = 0; n < 150; n++) {
            double seconds = n / 10.0;
            Vec3 error = seconds < 4.9 ? STEADY : STEADY.plus(PASSING);
            var seenFromTrue = new Pose<Frame.Screw, Frame.Screw>(Rotation.IDENTITY, error);
            FrameStamp stamp = FrameStamp.newBuilder()
                    .setSequence(n)
                    .setAcquiredNs(nanos(seconds))
                    .build();
            Measurement.Builder fit = Measurement.newBuilder().setStamp(stamp);
            fit.getAcceptedBuilder()
                    .setTrackerFromScrew(
                            Messages.message(trackerFromScrew(seconds).times(seenFromTrue.inverse())));
            fits.add(fit.build());
            ProcedureStatus.Builder status = ProcedureStatus.newBuilder().setStamp(stamp);
            status.getStepBuilder()
                    .setNominal(Messages.message(DrillState.of(drill(seconds))))
                    .setMeasurement(Messages.message(DrillState.of(seenFromTrue.times(drill(seconds)))))
                    .setArmError(StateVector.getDefaultInstance());
            steps.add(status.build());
        }
        return new RecordedOperation(
                ProcedureSetup.newBuilder()
                        .setScrewLengthM(LENGTH_METRES)
                        .setFramePeriodNs(100_000_000)
                        .build(),
                TrackingSetup.newBuilder()
                        .setTruthMarkerName("Phantom")
                        .setMarkerFromDrill(Messages.message(MARKER_FROM_DRILL))
                        .build(),
                steps,
                fits,
                markers);
    }

    private static Pose<Frame.Screw, Frame.Drill> drill(double seconds) {
        return new Pose<>(Rotation.IDENTITY, Vec3.X.times(0.004 * (seconds - 5) - LENGTH_METRES));
    }

    private static Pose<Frame.Tracker, Frame.Screw> trackerFromScrew(double seconds) {
        return new Pose<>(Rotation.exp(Vec3.Y), new Vec3(0.1, 0.001 * Math.sin(1.6 * seconds), -1.5));
    }

    private static MarkerSample sample(MarkerRole role, double seconds, Pose<Frame.Tracker, Frame.Marker> pose) {
        return MarkerSample.newBuilder()
                .setTool(role)
                .setAcquiredNs(nanos(seconds))
                .setTrackerFromMarker(Messages.message(pose))
                .build();
    }

    private static long nanos(double seconds) {
        return START_NANOS + Math.round(1e9 * seconds);
    }
}
