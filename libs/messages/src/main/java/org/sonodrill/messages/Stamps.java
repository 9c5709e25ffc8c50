package org.sonodrill.messages;

import org.sonodrill.hardware.Timings;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.StageExit;

/** The rules of a frame's one deadline, which every stage applies alike. */
public final class Stamps {
    /** A frame from further in the future than this shows that two hosts' clocks disagree. */
    private static final long CLOCK_TOLERANCE_NANOS = Timings.CLOCK_TOLERANCE.toNanos();

    private Stamps() {}

    public enum Freshness {
        FRESH,
        EXPIRED,
        FROM_THE_FUTURE
    }

    public static Freshness freshness(FrameStamp stamp, long nowNanos) {
        if (stamp.getAcquiredNs() > nowNanos + CLOCK_TOLERANCE_NANOS) {
            return Freshness.FROM_THE_FUTURE;
        }
        return nowNanos < stamp.getDeadlineNs() ? Freshness.FRESH : Freshness.EXPIRED;
    }

    /** Returns the stamp with a note that the frame has left a stage. */
    public static FrameStamp leaving(String stage, FrameStamp stamp, long nowNanos) {
        return stamp.toBuilder()
                .addExits(StageExit.newBuilder().setStage(stage).setAtNs(nowNanos))
                .build();
    }
}
