package org.sonodrill.estimator.corridor;

import java.util.Arrays;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/**
 * Leaves room for the next breath. A robot's controller may freeze the arm at any instant, and the bone then rises onto
 * the turning bit. So in the room the tip stays behind the place that its goal has at the crest of a breath, and the
 * breath itself cuts the last of the hole.
 */
final class BreathingDepthLimit {
    /** Two slow breaths. It is counted in frames, so that a blind hold forgets nothing. */
    private static final double MEMORY_SECONDS = 12;

    /** An arm that has lost its link runs on with its last torque for about this long. */
    private static final double OVERRUN_SECONDS = 0.25;

    /** A breath may fall short of the crest by this much, and still finish the hole. */
    private static final double SLACK_METRES = 0.0006;

    private final Vec3 entry;
    private final Vec3 outwards;
    private final double sharePerStep;
    private final double[] heightsMetres;
    private int frames;
    private double lastHeightMetres;

    BreathingDepthLimit(CertificateInputs inputs, Pose<Frame.Tracker, Frame.Screw> bone) {
        entry = inputs.entryInScrew();
        outwards = bone.rotate(Vec3.X).times(-1);
        sharePerStep = inputs.periodSeconds() / (inputs.periodSeconds() + OVERRUN_SECONDS);
        heightsMetres = new double[(int) Math.ceil(MEMORY_SECONDS / inputs.periodSeconds())];
        lastHeightMetres = heightOf(bone);
        Arrays.fill(heightsMetres, lastHeightMetres);
    }

    /**
     * Takes note of a frame, and returns how deep the next target may lie.
     *
     * @param seen the bone when the frame was acquired
     * @param expected the bone when the next target will be reached
     * @param xMetres the last target's depth
     */
    double limitMetres(
            Pose<Frame.Tracker, Frame.Screw> seen,
            Pose<Frame.Tracker, Frame.Screw> expected,
            double xMetres,
            double goalMetres) {
        heightsMetres[frames++ % heightsMetres.length] = heightOf(seen);
        double crest = Double.NEGATIVE_INFINITY;
        for (double height : heightsMetres) {
            crest = Math.max(crest, height);
        }
        // In the room, a depth is that in the bone less the bone's height.
        double from = xMetres - lastHeightMetres;
        double gap = goalMetres + SLACK_METRES - crest - from;
        lastHeightMetres = heightOf(expected);
        return from + sharePerStep * gap + lastHeightMetres;
    }

    /** Takes the next step from a drill that has yielded, and so has moved with the bone. */
    void restartAt(Pose<Frame.Tracker, Frame.Screw> bone) {
        lastHeightMetres = heightOf(bone);
    }

    private double heightOf(Pose<Frame.Tracker, Frame.Screw> bone) {
        return bone.apply(entry).dot(outwards);
    }
}
