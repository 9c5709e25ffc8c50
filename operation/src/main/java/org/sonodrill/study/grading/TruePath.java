package org.sonodrill.study.grading;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;

/** The drill's true state at any instant, from poses that are in order of time. */
public final class TruePath {
    private final Pose<Frame.Screw, Frame.Patient> screwFromPatient;
    private final List<TruePose> poses;

    public TruePath(ScrewAxis plan, List<TruePose> poses) {
        screwFromPatient = plan.patientFromScrew().inverse();
        this.poses = poses;
    }

    /** Interpolates between the poses, and holds the first and the last beyond them. */
    public DrillState stateAt(long nanos) {
        int found = Collections.binarySearch(
                poses, new TruePose(nanos, Pose.identity()), Comparator.comparingLong(TruePose::timeNanos));
        int next = found >= 0 ? found : -found - 1;
        TruePose before = poses.get(Math.max(0, next - 1));
        TruePose after = poses.get(Math.min(poses.size() - 1, next));
        long span = after.timeNanos() - before.timeNanos();
        double fraction = span == 0 ? 0 : (double) (nanos - before.timeNanos()) / (double) span;
        return DrillState.of(
                screwFromPatient.times(before.patientFromDrill().towards(after.patientFromDrill(), fraction)));
    }
}
