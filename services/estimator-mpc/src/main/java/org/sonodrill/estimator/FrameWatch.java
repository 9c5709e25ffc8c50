package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_BONE_LOST;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_FRAMES_REJECTED;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;

/** Says which frames may be acted on, how many good ones have come in a row, and why the others have not. */
final class FrameWatch {
    private final Clock clock;
    private final Timeouts timeouts;
    private final Cadence cadence;

    private Trouble trouble = Trouble.NO_FRAMES;
    private FrameStamp newest = FrameStamp.getDefaultInstance();
    private @Nullable Measurement lastGood;
    private long lastGoodNanos;
    private int streak;

    FrameWatch(Timeouts timeouts, Clock clock) {
        this.clock = clock;
        this.timeouts = timeouts;
        cadence = new Cadence(timeouts.periodNanos());
    }

    /** Says whether a frame is accepted, fresh, due and finite. It counts as good only once it is {@link #use}d. */
    boolean admits(Measurement measurement) {
        FrameStamp stamp = measurement.getStamp();
        // A long search ends in a late rejection, whose reason the operator still needs.
        if (!measurement.hasAccepted()) {
            newest = stamp;
            miss(new Trouble(
                    HOLD_CAUSE_BONE_LOST,
                    REASON_KIND_FRAMES_REJECTED,
                    "registration rejects the frames: " + measurement.getRejection()));
            return false;
        }
        if (!isFresh(stamp) || !cadence.isDue(stamp.getAcquiredNs())) {
            return false;
        }
        newest = stamp;
        double[] state = Messages.state(measurement.getAccepted().getState()).toArray();
        if (!Arrays.stream(state).allMatch(Double::isFinite) || !hasPoses(measurement)) {
            miss(new Trouble(HOLD_CAUSE_BONE_LOST, REASON_KIND_FRAMES_REJECTED, "a measurement is not a number"));
            return false;
        }
        if (missedBefore(measurement) > 0) {
            streak = 0;
        }
        return true;
    }

    private static boolean hasPoses(Measurement measurement) {
        try {
            var unusedBone = Messages.pose(measurement.getAccepted().getTrackerFromScrew());
            var unusedDrill = Messages.pose(measurement.getTools().getTrackerFromDrill());
            return true;
        } catch (IllegalArgumentException notAPose) {
            return false;
        }
    }

    long missedBefore(Measurement measurement) {
        return cadence.missedBefore(measurement.getStamp().getAcquiredNs());
    }

    void use(Measurement measurement) {
        cadence.use(measurement.getStamp().getAcquiredNs());
        newest = measurement.getStamp();
        lastGood = measurement;
        lastGoodNanos = clock.nowNanos();
        trouble = Trouble.NO_FRAMES;
        streak++;
    }

    /** Takes the stamp of the last frame used anew, with the stages that it has left since. */
    void relabel(Measurement measurement) {
        newest = measurement.getStamp();
    }

    /** Returns how many frames are overdue at an instant. */
    long overdue(long nanos) {
        return Math.max(0, (nanos - lastGoodNanos) / timeouts.periodNanos() - 2);
    }

    void miss(Trouble why) {
        trouble = why;
        streak = 0;
    }

    /** Returns how many good frames have come in a row, up to now. */
    int streak() {
        return isSilentFor(timeouts.pauseNanos()) ? 0 : streak;
    }

    boolean isSilentFor(long nanos) {
        return clock.nowNanos() - lastGoodNanos > nanos;
    }

    boolean isFresh(FrameStamp stamp) {
        return Stamps.freshness(stamp, clock.nowNanos()) == Stamps.Freshness.FRESH;
    }

    /** Returns why no good frame has come since the last. */
    Trouble trouble() {
        return trouble;
    }

    FrameStamp newest() {
        return newest;
    }

    Optional<Measurement> lastGood() {
        return Optional.ofNullable(lastGood);
    }
}
