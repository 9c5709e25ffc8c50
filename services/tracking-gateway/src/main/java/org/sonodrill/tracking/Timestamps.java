package org.sonodrill.tracking;

import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.FrameStamp;

/** Holds poses and forces to the rule that frames follow. */
final class Timestamps {
    private Timestamps() {}

    /** Says whether a reading has a time that has come. One from the future would shut out all that follow it. */
    static boolean isPlausible(long acquiredNanos, long nowNanos) {
        FrameStamp stamp = FrameStamp.newBuilder().setAcquiredNs(acquiredNanos).build();
        return acquiredNanos != 0 && Stamps.freshness(stamp, nowNanos) != Stamps.Freshness.FROM_THE_FUTURE;
    }
}
