package org.sonodrill.estimator;

import static org.sonodrill.v1.ReasonKind.REASON_KIND_PATIENT_MOVED;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Measurement;

/** Notices that the bone has moved in the room by more than breathing and the noise of two fits explain. */
final class JumpWatch {
    private static final double NOISE_METRES = 0.002;
    private static final double BREATHING_METRES_PER_SECOND = 0.003;

    /** A longer gap excuses no more motion, since breathing turns back. */
    private static final double LONGEST_GAP_SECONDS = 0.5;

    /** A jump may be spread over the frames that catch it on its way. */
    private static final int FRAMES_COMPARED = 3;

    private record Sighting(Vec3 entry, Vec3 tip, long acquiredNanos) {}

    private final Vec3 entryInScrew;
    private final Deque<Sighting> recent = new ArrayDeque<>();

    JumpWatch(double screwLengthMetres) {
        entryInScrew = Vec3.X.times(-screwLengthMetres);
    }

    /** Takes an accepted frame. After a jump, the bone's new place is the one that counts. */
    Optional<Trouble> see(Measurement measurement) {
        Pose<Frame.Tracker, Frame.Screw> bone =
                Messages.pose(measurement.getAccepted().getTrackerFromScrew());
        var now = new Sighting(
                bone.apply(entryInScrew), bone.origin(), measurement.getStamp().getAcquiredNs());
        Optional<Trouble> jump = recent.stream()
                .filter(before -> metres(before, now) > excusedMetres(before, now))
                .findFirst()
                .map(before -> new Trouble(
                        HoldCause.HOLD_CAUSE_PATIENT_MOVED,
                        REASON_KIND_PATIENT_MOVED,
                        String.format(Locale.ROOT, "the patient has moved by %.1f mm", 1000 * metres(before, now))));
        if (jump.isPresent()) {
            recent.clear();
        } else if (recent.size() == FRAMES_COMPARED) {
            recent.removeFirst();
        }
        recent.addLast(now);
        return jump;
    }

    private static double metres(Sighting before, Sighting after) {
        return Math.max(before.entry.distanceTo(after.entry), before.tip.distanceTo(after.tip));
    }

    private static double excusedMetres(Sighting before, Sighting after) {
        double seconds = (double) (after.acquiredNanos - before.acquiredNanos) / 1e9;
        return NOISE_METRES + BREATHING_METRES_PER_SECOND * Math.min(seconds, LONGEST_GAP_SECONDS);
    }
}
