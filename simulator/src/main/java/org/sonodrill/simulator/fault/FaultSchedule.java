package org.sonodrill.simulator.fault;

import java.util.List;
import java.util.OptionalLong;

/** Says which of one operation's faults are present. The bench starts its count; any thread may ask. */
public final class FaultSchedule {
    private static final long NOT_YET = Long.MAX_VALUE;

    private final List<Fault> faults;
    private volatile long originNanos = NOT_YET;

    public FaultSchedule(List<Fault> faults) {
        this.faults = List.copyOf(faults);
    }

    public List<Fault> faults() {
        return faults;
    }

    /** Starts to count, unless it has already. */
    public void begin(long nowNanos) {
        if (originNanos == NOT_YET) {
            originNanos = nowNanos;
        }
    }

    /** Returns when a fault sets in, which is unknown until the drill has moved. */
    public OptionalLong onsetNanos(Fault fault) {
        long origin = originNanos;
        return origin == NOT_YET ? OptionalLong.empty() : OptionalLong.of(origin + Math.round(fault.atSeconds() * 1e9));
    }

    public boolean isPresent(FaultKind kind, long nowNanos) {
        return strength(kind, nowNanos) > 0;
    }

    /** Returns how many faults of a kind are present, each counted from 0 to 1 as it sets in or goes. */
    public double strength(FaultKind kind, long nowNanos) {
        long origin = originNanos;
        double sum = 0;
        for (int n = 0; n < faults.size() && origin != NOT_YET; n++) {
            Fault fault = faults.get(n);
            if (fault.kind() == kind) {
                double seconds = (double) (nowNanos - origin - Math.round(fault.atSeconds() * 1e9)) / 1e9;
                sum += step(seconds, kind) - step(seconds - fault.forSeconds(), kind);
            }
        }
        return sum;
    }

    private static double step(double seconds, FaultKind kind) {
        if (seconds >= kind.rampSeconds()) {
            return 1;
        }
        double share = seconds <= 0 ? 0 : seconds / kind.rampSeconds();
        return share * share * (3 - 2 * share);
    }
}
