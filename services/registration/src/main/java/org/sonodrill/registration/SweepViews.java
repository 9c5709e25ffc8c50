package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;

/**
 * Gathers the views of a sweep from the tracked probe alone, so that it does not matter who moves it. Each rest away
 * from the planned pose is a view, and the first rest back there ends the sweep. Not thread-safe.
 */
final class SweepViews {

    /** After the frame in which the probe has arrived. Their poses are averaged, and the last one's image is kept. */
    private static final int STILL_FRAMES = 3;

    /** Within this of its planned pose, along the skin, the probe is at home. Planned views lie further. */
    private static final double HOME_METRES = 0.012;

    private static final double HOME_RADIANS = Math.toRadians(15);

    /** A probe that has been placed further off than that has not left until it has moved this far. */
    private static final double LEFT_METRES = 0.005;

    private static final double LEFT_RADIANS = Math.toRadians(5);
    private static final int MAX_VIEWS = 12;

    /** Longer than a hand keeps as still as a holder. */
    private static final int HOLDER_FRAMES = 20;

    /** A hand that lingers or comes back within this of a view shows nothing new. */
    private static final double SAME_VIEW_METRES = 0.006;

    private static final double SAME_VIEW_RADIANS = Math.toRadians(15);

    /** A holder is not moved after the sweep, so it must leave this much room for the drill's whole way. */
    private static final double MIN_DRILL_GAP_METRES = 0.002;

    /** What to do with a frame. */
    enum Step {
        TRACK,
        WAIT,
        /** The probe is back, and this frame is the last view. */
        FINISH
    }

    private record Tracked(Pose<Patient, Tracker> patientFromTracker, Pose<Tracker, Probe> trackerFromProbe) {}

    private final Spine spine;
    private final Pose<Patient, Probe> planned;
    private final List<DeformableFit.View> views = new ArrayList<>();
    private @Nullable Tracked tracked;
    private @Nullable Rest rest;
    private @Nullable HandPause pause;
    private boolean away;

    SweepViews(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this.spine = spine;
        planned = plannedPatientFromProbe;
    }

    SweepViews copy() {
        var copy = new SweepViews(spine, planned);
        copy.views.addAll(views);
        copy.tracked = tracked;
        copy.rest = rest;
        copy.pause = pause;
        copy.away = away;
        return copy;
    }

    int count() {
        return views.size();
    }

    /** Takes note of an accepted fit, from which the views will start. */
    void onFit(Pose<Patient, Probe> patientFromProbe, Pose<Tracker, Probe> trackerFromProbe) {
        tracked = new Tracked(patientFromProbe.times(trackerFromProbe.inverse()), trackerFromProbe);
    }

    /** Drops the views, since the patient may have been moved. */
    void forget() {
        views.clear();
        tracked = null;
        away = false;
    }

    Step see(SurfacePoints shown, Pose<Tracker, Probe> probe) {
        rest = Rest.after(rest, probe);
        pause = HandPause.after(pause, probe);
        if (tracked == null) {
            return Step.TRACK;
        }
        Pose<Probe, Probe> offPlan =
                planned.inverse().times(tracked.patientFromTracker).times(probe);
        boolean atHome = isAtHome(offPlan);
        away = atHome
                ? !views.isEmpty()
                : away || !Rest.isNear(tracked.trackerFromProbe, probe, LEFT_METRES, LEFT_RADIANS);
        if (!away) {
            return rest.frames() == 0 ? Step.WAIT : Step.TRACK;
        }
        boolean inHand = spine.isSweptByHand() && !atHome;
        boolean wanted;
        if (inHand) {
            wanted = pause.givesView() && views.size() < MAX_VIEWS && isNew(probe);
        } else if (spine.isSweptByHand()) {
            wanted = rest.frames() >= HOLDER_FRAMES && leavesRoom(tracked.patientFromTracker.times(rest.mean()));
        } else {
            wanted = atHome ? rest.frames() >= STILL_FRAMES : rest.frames() == STILL_FRAMES && views.size() < MAX_VIEWS;
        }
        if (!wanted || shown.count() < QualityGate.MIN_POINTS) {
            return Step.WAIT;
        }
        // A hand's tremor is larger than the tracker's noise, so its image goes with its own pose.
        Pose<Tracker, Probe> from = inHand ? probe : rest.mean();
        views.add(new DeformableFit.View(spine.corrected(shown, tracked.patientFromTracker.times(from)), from));
        return atHome ? Step.FINISH : Step.WAIT;
    }

    private boolean isNew(Pose<Tracker, Probe> probe) {
        return views.stream()
                .noneMatch(view -> Rest.isNear(view.trackerFromProbe(), probe, SAME_VIEW_METRES, SAME_VIEW_RADIANS));
    }

    private boolean leavesRoom(Pose<Patient, Probe> probe) {
        Pose<Patient, Drill> atGoal = spine.patientFromScrew().times(Pose.identity());
        return ProbeSpec.DEFAULT.gapOnTheWayMetres(
                        DrillSpec.DEFAULT, probe.inverse().times(atGoal))
                >= MIN_DRILL_GAP_METRES;
    }

    /** Call it once {@link #see} has said to finish. */
    DeformableFit.Result fit() {
        return new DeformableFit(
                        spine,
                        views.stream().map(List::of).toList(),
                        Objects.requireNonNull(tracked).patientFromTracker)
                .solve();
    }

    static boolean isAtHome(Pose<Probe, Probe> offPlan) {
        return offPlan.origin().across(Vec3.Z).norm() < HOME_METRES
                && offPlan.rotation().log().norm() < HOME_RADIANS;
    }
}
