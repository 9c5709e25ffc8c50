package org.sonodrill.formats.codec;

import java.util.List;

/** One level of JPEG 2000's inverse wavelet transform, by lifting (T.800, F.3). Doubles hold the 5-3's integers exactly. */
final class Wavelet {
    /** Adds to every even or odd sample a weight times the sum of its neighbours; in the 5-3, ⌊that + rounding⌋. */
    private record Lift(int parity, double weight, double rounding) {}

    // x(2n) −= ⌊(x(2n−1) + x(2n+1) + 2) / 4⌋, and −⌊(s + 2) / 4⌋ = ⌊(1 − s) / 4⌋; x(2n+1) += ⌊(x(2n) + x(2n+2)) / 2⌋
    private static final List<Lift> FIVE_THREE = List.of(new Lift(0, -0.25, 0.25), new Lift(1, 0.5, 0));

    // Table F.4: −δ, −γ, −β, −α
    private static final List<Lift> NINE_SEVEN = List.of(
            new Lift(0, -0.443506852043971, 0),
            new Lift(1, -0.882911075530934, 0),
            new Lift(0, 0.052980118572961, 0),
            new Lift(1, 1.586134342059924, 0));
    private static final double K = 1.230174104914001;

    private Wavelet() {}

    /** Turns the interleaved high-pass subbands of a resolution, and the resolution below it, into its samples. */
    static void synthesise(double[] samples, Box box, double[] lower, boolean reversible) {
        int width = box.width();
        for (int y = box.y0() & 1, n = 0; y < box.height(); y += 2) {
            for (int x = box.x0() & 1; x < width; x += 2) {
                samples[y * width + x] = lower[n++];
            }
        }
        for (int y = 0; y < box.height(); y++) {
            filter(samples, y * width, width, 1, box.x0() & 1, reversible);
        }
        filter(samples, 0, box.height(), width, box.y0() & 1, reversible);
    }

    /** Filters a signal of {@code length} entries, each of which is {@code span} samples side by side. */
    private static void filter(double[] samples, int start, int length, int span, int firstParity, boolean reversible) {
        if (length == 1) {
            for (int at = start; firstParity == 1 && at < start + span; at++) {
                samples[at] = reversible ? (int) (samples[at] / 2) : samples[at] / 2;
            }
            return;
        }
        for (int n = 0; !reversible && n < length; n++) {
            double gain = (n & 1) == firstParity ? K : 1 / K;
            for (int at = start + n * span; at < start + (n + 1) * span; at++) {
                samples[at] *= gain;
            }
        }
        for (Lift lift : reversible ? FIVE_THREE : NINE_SEVEN) {
            for (int n = lift.parity() ^ firstParity; n < length; n += 2) {
                // The signal is mirrored at its ends.
                int before = n == 0 ? span : -span;
                int after = n == length - 1 ? -span : span;
                for (int at = start + n * span; at < start + (n + 1) * span; at++) {
                    double change = lift.weight() * (samples[at + before] + samples[at + after]);
                    samples[at] += reversible ? Math.floor(change + lift.rounding()) : change;
                }
            }
        }
    }
}
