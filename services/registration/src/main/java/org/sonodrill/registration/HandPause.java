package org.sonodrill.registration;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;

/**
 * Where a hand has lately held the probe, as still as a hand can.
 *
 * @param frames after the one in which it arrived
 * @param calm whether the probe has hardly moved since the frame before, so that an error in time does no harm
 */
record HandPause(Pose<Tracker, Probe> first, Pose<Tracker, Probe> last, int frames, boolean calm) {
    /** A hand trembles, wanders and rides on the breath. */
    private static final double PAUSE_METRES = 0.002;

    private static final double PAUSE_RADIANS = Math.toRadians(1.5);
    private static final double CALM_METRES = 0.0008;
    private static final double CALM_RADIANS = Math.toRadians(0.6);
    private static final int FRAMES_TO_VIEW = 5;

    static HandPause after(@Nullable HandPause pause, Pose<Tracker, Probe> probe) {
        return pause == null || !Rest.isNear(pause.first, probe, PAUSE_METRES, PAUSE_RADIANS)
                ? new HandPause(probe, probe, 0, false)
                : new HandPause(
                        pause.first,
                        probe,
                        pause.frames + 1,
                        Rest.isNear(pause.last, probe, CALM_METRES, CALM_RADIANS));
    }

    boolean givesView() {
        return calm && frames >= FRAMES_TO_VIEW;
    }
}
