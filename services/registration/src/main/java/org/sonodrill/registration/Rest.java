package org.sonodrill.registration;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;

/**
 * Where the probe has stayed lately.
 *
 * @param frames after the one in which it arrived
 */
record Rest(Pose<Tracker, Probe> first, Pose<Tracker, Probe> mean, int frames) {
    /** Well above a tracker's noise. */
    private static final double STILL_METRES = 0.0006;

    private static final double STILL_RADIANS = Math.toRadians(0.4);

    static Rest after(@Nullable Rest rest, Pose<Tracker, Probe> probe) {
        return rest == null || !isNear(rest.first, probe, STILL_METRES, STILL_RADIANS)
                ? new Rest(probe, probe, 0)
                : new Rest(rest.first, rest.mean.towards(probe, 1.0 / (rest.frames + 1)), rest.frames + 1);
    }

    static boolean isNear(Pose<Tracker, Probe> a, Pose<Tracker, Probe> b, double metres, double radians) {
        return a.origin().distanceTo(b.origin()) < metres && a.rotation().angleTo(b.rotation()) < radians;
    }
}
