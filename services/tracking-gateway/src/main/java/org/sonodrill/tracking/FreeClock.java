package org.sonodrill.tracking;

/**
 * Follows a clock that runs free, by the lower envelope of arrival less timestamp. A delay only ever adds to that
 * difference, so the envelope falls at once, but rises no faster than a crystal drifts, and not at all during a backlog.
 */
final class FreeClock {
    enum State {
        SETTLING,
        STEPPED,
        SETTLED
    }

    private static final long MS = 1_000_000;

    /** Twice the tolerance of an ordinary crystal. */
    private static final double MAX_DRIFT = 100e-6;

    /** While no recent message has come this near the envelope, they are all delayed. */
    private static final long BACKLOG_NANOS = 10 * MS;

    /** A greater fall is no jitter: the clock has stepped, or all that came before was old. */
    private static final long MAX_FALL_NANOS = 30 * MS;

    /** A server may begin with old messages, so the envelope must have stood for this long before it is believed. */
    private static final long SETTLING_NANOS = 1000 * MS;

    /** After so long a silence the server may be a new one, with another offset. */
    private static final long RESTART_NANOS = 1000 * MS;

    private final long leastLatencyNanos;
    private final SlidingWindow recent = new SlidingWindow(32);
    private State state = State.SETTLING;
    private long envelopeNanos;
    private long standingAtNanos;
    private long standingSinceNanos;
    private long lastArrivalNanos;

    FreeClock(long leastLatencyNanos) {
        this.leastLatencyNanos = leastLatencyNanos;
    }

    State observe(long timestampNanos, long nowNanos) {
        long difference = nowNanos - timestampNanos;
        long silence = nowNanos - lastArrivalNanos;
        boolean restarted = silence > RESTART_NANOS && Math.abs(difference - envelopeNanos) > MAX_FALL_NANOS;
        if (recent.size() == 0 || restarted) {
            recent.clear();
            unsettle(State.SETTLING, difference, nowNanos);
        } else if (state != State.SETTLED && standingAtNanos - difference > MAX_FALL_NANOS) {
            unsettle(state, difference, nowNanos);
        } else if (envelopeNanos - difference > MAX_FALL_NANOS) {
            unsettle(State.STEPPED, difference, nowNanos);
        } else {
            // e ← min(d, e + ρ Δt)
            boolean delayed = recent.min() - envelopeNanos > BACKLOG_NANOS;
            long rise = delayed ? 0 : Math.round(MAX_DRIFT * (double) Math.max(0, silence));
            envelopeNanos = Math.min(difference, envelopeNanos + rise);
        }
        recent.add(difference);
        lastArrivalNanos = nowNanos;
        if (nowNanos - standingSinceNanos >= SETTLING_NANOS) {
            state = State.SETTLED;
        }
        return state;
    }

    private void unsettle(State why, long difference, long nowNanos) {
        state = why;
        envelopeNanos = difference;
        standingAtNanos = difference;
        standingSinceNanos = nowNanos;
    }

    /** Returns that clock less ours. */
    long offsetNanos() {
        return leastLatencyNanos - envelopeNanos;
    }
}
