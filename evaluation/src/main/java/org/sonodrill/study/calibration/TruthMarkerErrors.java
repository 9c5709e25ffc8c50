package org.sonodrill.study.calibration;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apiguardian.api.API;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Spread;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.operation.recording.RecordedOperation;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;

/**
 * A rig's errors, from recordings with a marker on the phantom's vertebra. Where the plan lies against that marker is
 * taken from registration's mean over the approach, so only passing errors show, and no steady one.
 */
@API(status = API.Status.INTERNAL)
public final class TruthMarkerErrors {
    /** Nearer the entry than this, the bone may already bear a load. */
    private static final double UNLOADED_METRES = -0.003;

    private static final int MIN_APPROACH_FRAMES = 10;

    private TruthMarkerErrors() {}

    /** Reads operations' folders or recordings. Throws BadInputException for one that cannot serve. */
    public static ErrorLog read(List<Path> recordings) {
        List<ErrorLog> logs = new ArrayList<>();
        for (Path path : recordings) {
            RecordedOperation recorded = RecordedOperation.read(path);
            try {
                logs.add(of(recorded));
            } catch (BadInputException e) {
                throw new BadInputException(path, String.valueOf(e.getMessage()), e);
            }
        }
        return ErrorLog.joining(logs);
    }

    static ErrorLog of(RecordedOperation recorded) {
        if (recorded.tracking().getTruthMarkerName().isEmpty()) {
            throw new BadInputException(
                    "was recorded without a truth marker. Name one in the rig file, as tracker.truth_marker.");
        }
        if (recorded.steps().stream().noneMatch(status -> status.getStep().hasArmError())) {
            throw new BadInputException(
                    "holds no step of the corridor controller. Give an operation that it has drilled.");
        }
        ProcedureSetup setup = recorded.procedure();
        var phantom = new MarkerPath(recorded.markers(), MarkerRole.MARKER_ROLE_TRUTH);
        var drill = new MarkerPath(recorded.markers(), MarkerRole.MARKER_ROLE_DRILL);
        List<ProcedureStatus> steps = recorded.steps().stream()
                .filter(status -> status.getStep().hasMeasurement())
                .filter(status -> isCovered(status, setup.getFramePeriodNs(), List.of(phantom, drill)))
                .toList();
        List<Measurement> approach = approach(recorded, steps);
        Pose<Frame.Marker, Frame.Screw> markerFromScrew = MarkerPath.mean(approach.stream()
                .map(fit -> phantom.at(fit.getStamp().getAcquiredNs())
                        .inverse()
                        .times(Messages.<Frame.Tracker, Frame.Screw>pose(
                                fit.getAccepted().getTrackerFromScrew())))
                .toList());
        Pose<Frame.Marker, Frame.Drill> markerFromDrill =
                Messages.pose(recorded.tracking().getMarkerFromDrill());
        var run = new KnownRun(
                steps,
                nanos -> DrillState.of(phantom.at(nanos)
                        .times(markerFromScrew)
                        .inverse()
                        .times(drill.at(nanos))
                        .times(markerFromDrill)),
                setup.getScrewLengthM());
        List<Vec3> places = approach.stream()
                .map(fit -> phantom.at(fit.getStamp().getAcquiredNs()).apply(markerFromScrew.origin()))
                .toList();
        var course = new Course(
                (double) setup.getFramePeriodNs() / 1e9,
                (double) setup.getLatencyNs() / 1e9,
                Spread.of(places),
                run.frames(setup.getFramePeriodNs(), subtractedBias(setup)),
                true);
        return ErrorLog.of(List.of(run.samples()), List.of(course));
    }

    /** A step's deviations are read until the next frame, which may come a little late. */
    private static boolean isCovered(ProcedureStatus status, long periodNanos, List<MarkerPath> markers) {
        long from = status.getStamp().getAcquiredNs();
        return LongStream.iterate(
                        0, after -> after < periodNanos + KnownRun.JITTER_NANOS, after -> after + KnownRun.SAMPLE_NANOS)
                .allMatch(after -> markers.stream().allMatch(marker -> marker.covers(from + after)));
    }

    /** Returns the fits of the steps before the drill first comes near the bone. A sweep is over by then. */
    private static List<Measurement> approach(RecordedOperation recorded, List<ProcedureStatus> steps) {
        double length = recorded.procedure().getScrewLengthM();
        Set<Long> instants = steps.stream()
                .takeWhile(status ->
                        Messages.state(status.getStep().getNominal()).tip().x() + length < UNLOADED_METRES)
                .map(status -> status.getStamp().getAcquiredNs())
                .collect(Collectors.toSet());
        List<Measurement> fits = recorded.fits().stream()
                .filter(fit -> instants.contains(fit.getStamp().getAcquiredNs()))
                .toList();
        if (fits.size() < MIN_APPROACH_FRAMES) {
            throw new BadInputException("shows the truth marker in only " + fits.size()
                    + " frames of the approach, and needs " + MIN_APPROACH_FRAMES + ". Keep it in the tracker's view.");
        }
        return fits;
    }

    private static DrillState subtractedBias(ProcedureSetup setup) {
        NoiseModel model = NoiseModel.parseOrShipped(setup.getNoiseModelJson());
        return DrillState.of(model.operation()
                .map(peaks -> peaks.biasMRad().stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray())
                .orElseGet(() -> model.inside().bias().centre()));
    }
}
