package org.sonodrill.simulator.arm;

import java.time.Duration;

/**
 * Numbers the controller's messages and rates the answers. KUKA's rule is not public, so this one is ours: quality
 * rises a level with every 50 timely answers, and one message that waits beyond the tolerance makes it poor again.
 */
final class LinkQuality {
    private static final int GOOD = 2;
    private static final int EXCELLENT = 3;
    private static final int ANSWERS_PER_LEVEL = 50;

    private final long toleranceNanos;
    private final long toleranceMessages;
    private final long[] sentNanos;

    private long sent;
    private long answered;
    private int timelyAnswers;

    LinkQuality(ArmSettings settings) {
        Duration tolerance = settings.has(ArmHabit.STRICT) ? settings.sendPeriod() : settings.tolerance();
        toleranceNanos = tolerance.toNanos();
        toleranceMessages = tolerance.dividedBy(settings.sendPeriod());
        sentNanos = new long[Math.toIntExact(16 * toleranceMessages)];
    }

    /** Returns the counter for a message that is sent now. */
    int send(long nowNanos) {
        if (isOverdue(answered + 1, nowNanos)) {
            timelyAnswers = 0;
        }
        sent++;
        sentNanos[(int) (sent % sentNanos.length)] = nowNanos;
        return (int) sent;
    }

    /** Returns whether an answer is in time, and is to a message that was sent and is newer than the last answered. */
    boolean accept(int reflectedCounter, long nowNanos) {
        long message = sent - Integer.toUnsignedLong((int) sent - reflectedCounter);
        if (message <= answered || isOverdue(message, nowNanos)) {
            return false;
        }
        answered = message;
        timelyAnswers = Math.min(timelyAnswers + 1, EXCELLENT * ANSWERS_PER_LEVEL);
        return true;
    }

    /** It must be late both in messages and by the clock: a pause of the simulator itself is not the client's fault. */
    private boolean isOverdue(long message, long nowNanos) {
        long since = sent - message;
        return since >= sentNanos.length
                || (since >= toleranceMessages
                        && nowNanos - sentNanos[(int) (message % sentNanos.length)] > toleranceNanos);
    }

    int level() {
        return timelyAnswers / ANSWERS_PER_LEVEL;
    }

    boolean allowsCommanding() {
        return level() >= GOOD;
    }
}
