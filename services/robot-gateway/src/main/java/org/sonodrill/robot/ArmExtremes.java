package org.sonodrill.robot;

import java.util.concurrent.atomic.AtomicLong;
import org.sonodrill.v1.ArmHistory;

/** The worst that has happened to one arm in one operation. Any thread may add to it, without waiting or allocating. */
final class ArmExtremes {
    // Doubles that are not negative order as their bits do.
    private final AtomicLong forceBits = new AtomicLong();
    private final AtomicLong momentBits = new AtomicLong();
    private final AtomicLong deflectionBits = new AtomicLong();
    private final AtomicLong overloadNanos = new AtomicLong();
    private final AtomicLong linkGapNanos = new AtomicLong();
    private final AtomicLong interruptions = new AtomicLong();

    void onLoad(double newtons, double newtonMetres, boolean overloaded, long nowNanos) {
        raise(forceBits, bits(newtons));
        raise(momentBits, bits(newtonMetres));
        if (overloaded) {
            raise(overloadNanos, nowNanos);
        }
    }

    void onDeflection(double metres) {
        raise(deflectionBits, bits(metres));
    }

    void onLinkGap(long nanos) {
        raise(linkGapNanos, nanos);
    }

    void onInterruption() {
        interruptions.incrementAndGet();
    }

    ArmHistory message() {
        return ArmHistory.newBuilder()
                .setPeakForceN(Double.longBitsToDouble(forceBits.get()))
                .setPeakMomentNm(Double.longBitsToDouble(momentBits.get()))
                .setPeakDeflectionM(Double.longBitsToDouble(deflectionBits.get()))
                .setLastOverloadNs(overloadNanos.get())
                .setMaxLinkGapNs(linkGapNanos.get())
                .setInterruptions(interruptions.get())
                .build();
    }

    private static long bits(double size) {
        return Double.isFinite(size) ? Double.doubleToLongBits(size) : 0;
    }

    private static void raise(AtomicLong peak, long value) {
        long old = peak.get();
        while (value > old && !peak.compareAndSet(old, value)) {
            old = peak.get();
        }
    }
}
