package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.registration.RegistrationProvider.Alignment;

/** Registers a 2D probe's sweep: a search with its frames compounded, and then a joint fit of the frames themselves. */
final class SlideSearch {
    private static final int CLOUD_POINTS = 600;
    private static final int MAX_CONTENDERS = 3;

    /** The best fit, and why it must not be used. */
    record Outcome(DeformableFit.Result fit, Optional<Rejection> rejection) {}

    private final Spine spine;
    private final Pose<Patient, Probe> planned;

    SlideSearch(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this.spine = spine;
        planned = plannedPatientFromProbe;
    }

    /** The frames are as the scanner shows them, and the last was taken near the planned pose. */
    Outcome register(List<List<DeformableFit.View>> passes) {
        Pose<Probe, Tracker> homeFromTracker =
                passes.get(passes.size() - 1).get(0).trackerFromProbe().inverse();
        List<DeformableFit.View> frames = corrected(passes, planned.times(homeFromTracker)).stream()
                .flatMap(List::stream)
                .toList();
        SurfacePoints cloud = SurfacePoints.compounded(
                        frames.stream().map(DeformableFit.View::points).toList(),
                        frames.stream()
                                .map(frame -> homeFromTracker.times(frame.trackerFromProbe()))
                                .toList())
                .thinnedTo(CLOUD_POINTS);
        List<Alignment> candidates = new WideSearch(spine.bone(), planned)
                .starts(cloud).stream()
                        .map(start -> spine.method().align(cloud, start))
                        .sorted(Comparator.comparingDouble(Alignment::score).reversed())
                        .toList();
        List<Pose<Patient, Probe>> tried = new ArrayList<>();
        List<DeformableFit.Result> fits = new ArrayList<>();
        for (Alignment next : candidates) {
            Pose<Patient, Probe> start = next.patientFromProbe();
            if (tried.size() < MAX_CONTENDERS
                    && next.score() >= Locator.CONTENDING * candidates.get(0).score()
                    && tried.stream().allMatch(other -> areRivals(start, other))) {
                tried.add(start);
                Pose<Patient, Tracker> resting = start.times(homeFromTracker);
                fits.add(new DeformableFit(spine, corrected(passes, resting), resting).solve());
            }
        }
        fits.sort(Comparator.comparingDouble(DeformableFit.Result::agreement).reversed());
        DeformableFit.Result best = fits.get(0);
        return new Outcome(best, rejection(best, fits, cloud));
    }

    private Optional<Rejection> rejection(
            DeformableFit.Result best, List<DeformableFit.Result> fits, SurfacePoints cloud) {
        return QualityGate.mismatch(best.agreement(), QualityGate.MIN_AGREEMENT)
                .or(() -> new QualityGate(spine, planned).wrongLevel(cloud, best.patientFromProbe()))
                .or(() -> QualityGate.overstrain(best))
                .or(() -> Locator.rivalry(fits.stream()
                        .filter(other -> other.agreement() > best.agreement() - Locator.CLOSE_CALL)
                        .map(other -> spine.gapMetres(best.patientFromProbe(), other.patientFromProbe()))));
    }

    private boolean areRivals(Pose<Patient, Probe> a, Pose<Patient, Probe> b) {
        return spine.gapMetres(a, b) > Locator.RIVAL_METRES;
    }

    private List<List<DeformableFit.View>> corrected(
            List<List<DeformableFit.View>> passes, Pose<Patient, Tracker> resting) {
        return passes.stream()
                .map(pass -> pass.stream()
                        .map(frame ->
                                frame.with(spine.corrected(frame.points(), resting.times(frame.trackerFromProbe()))))
                        .toList())
                .toList();
    }
}
