package org.sonodrill.simulator.ultrasound;

/** Intensity ratios from decibels. Every machine gets the same bits, which {@link Math#exp} does not promise. */
final class Decibels {
    private static final int STEPS_PER_DECIBEL = 32;
    private static final int MAX_LOSS = 200;
    private static final float[] REMAINING = new float[MAX_LOSS * STEPS_PER_DECIBEL];

    static {
        for (int n = 0; n < REMAINING.length; n++) {
            REMAINING[n] = (float) ratio(-(double) n / STEPS_PER_DECIBEL);
        }
    }

    private Decibels() {}

    static double ratio(double decibels) {
        return StrictMath.pow(10, decibels / 10);
    }

    /** Returns, quickly and to 0.02 dB, the share that a loss leaves; 0 beyond 200 dB. The loss must not be negative. */
    static float remainingAfter(double lossDecibels) {
        int n = (int) (lossDecibels * STEPS_PER_DECIBEL + 0.5);
        return n < REMAINING.length ? REMAINING[n] : 0;
    }
}
