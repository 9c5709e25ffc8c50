package org.sonodrill.simulator.patient;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.sonodrill.geometry.Vec3;

/** How breathing lifts the whole patient: a trace, played forwards and then backwards for as long as is needed. */
public final class Breathing {
    private static final double STEP_SECONDS = 0.1;
    private static final int GENERATED_SAMPLES = 3000;

    /** The trace's range is taken between these quantiles, so that one sigh does not shrink every other breath. */
    private static final double TAIL = 0.025;

    private final double[] liftsMetres;
    private final double rangeMetres;
    private final double startSeconds;

    private Breathing(double[] liftsMetres, double rangeMetres, double startSeconds) {
        this.rangeMetres = rangeMetres;
        this.liftsMetres = liftsMetres;
        this.startSeconds = startSeconds;
    }

    /** Returns 12 to 16 breaths a minute that rest at exhalation and vary by a tenth in length and depth. */
    public static Breathing generated(double rangeMetres, long seed) {
        var random = new SplittableRandom(seed);
        double meanPeriodSeconds = 60 / random.nextDouble(12, 16);
        double[] trace = new double[GENERATED_SAMPLES];
        double phase = 1;
        double periodSeconds = meanPeriodSeconds;
        double depth = 1;
        for (int n = 0; n < trace.length; n++) {
            if (phase >= 1) {
                phase -= 1;
                periodSeconds = meanPeriodSeconds * random.nextDouble(0.9, 1.1);
                depth = random.nextDouble(0.9, 1.1);
            }
            trace[n] = depth * Math.pow(Math.sin(Math.PI * phase), 4);
            phase += STEP_SECONDS / periodSeconds;
        }
        return scaled(trace, rangeMetres).startingAnywhere(seed);
    }

    /**
     * Replays a marker's motion along its main axis, scaled to the given range.
     *
     * @param timesSeconds strictly increasing
     * @throws IllegalArgumentException if the recording is under 5 s long or does not move
     */
    public static Breathing recorded(double[] timesSeconds, List<Vec3> positions, double rangeMetres) {
        double duration = timesSeconds.length == 0 ? 0 : timesSeconds[timesSeconds.length - 1] - timesSeconds[0];
        if (!(duration >= 5 && duration <= 86_400)) {
            throw new IllegalArgumentException("it lasts " + duration + " s, but must last between 5 s and a day");
        }
        Vec3 axis = mainAxis(positions);
        double[] trace = new double[(int) (duration / STEP_SECONDS) + 1];
        int next = 1;
        for (int n = 0; n < trace.length; n++) {
            double time = timesSeconds[0] + n * STEP_SECONDS;
            while (next < timesSeconds.length - 1 && timesSeconds[next] < time) {
                next++;
            }
            double fraction = (time - timesSeconds[next - 1]) / (timesSeconds[next] - timesSeconds[next - 1]);
            trace[n] = positions
                    .get(next - 1)
                    .towards(positions.get(next), fraction)
                    .dot(axis);
        }
        return scaled(trace, rangeMetres);
    }

    /** Returns the same trace, started at a time that the seed picks. */
    public Breathing startingAnywhere(long seed) {
        return new Breathing(
                liftsMetres, rangeMetres, new SplittableRandom(seed).nextDouble(liftsMetres.length * STEP_SECONDS));
    }

    public double rangeMetres() {
        return rangeMetres;
    }

    /** Returns the lift above the middle of the range, smooth in time. */
    public double liftMetres(double seconds) {
        double at = (startSeconds + seconds) / STEP_SECONDS;
        long n = (long) Math.floor(at);
        double t = at - (double) n;
        double a = sample(n - 1);
        double b = sample(n);
        double c = sample(n + 1);
        double d = sample(n + 2);
        // Catmull-Rom
        return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }

    private double sample(long n) {
        int last = liftsMetres.length - 1;
        return liftsMetres[last - Math.abs(last - Math.floorMod(n, 2 * last))];
    }

    private static Breathing scaled(double[] trace, double rangeMetres) {
        double[] sorted = Arrays.stream(trace).sorted().toArray();
        int tail = (int) (TAIL * sorted.length);
        double low = sorted[tail];
        double high = sorted[sorted.length - 1 - tail];
        if (!(high - low > 1e-9)) {
            throw new IllegalArgumentException("it does not move");
        }
        return new Breathing(
                Arrays.stream(trace)
                        .map(value -> (value - (low + high) / 2) / (high - low) * rangeMetres)
                        .toArray(),
                rangeMetres,
                0);
    }

    /** Finds the direction of greatest variance by power iteration. */
    private static Vec3 mainAxis(List<Vec3> positions) {
        Vec3 mean = positions.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / positions.size());
        Vec3 axis = new Vec3(1, Math.E, Math.PI).unit();
        for (int round = 0; round < 30; round++) {
            Vec3 sum = Vec3.ZERO;
            for (Vec3 position : positions) {
                Vec3 offset = position.minus(mean);
                sum = sum.plus(offset.times(offset.dot(axis)));
            }
            axis = sum.norm() > 0 ? sum.unit() : axis;
        }
        return axis;
    }
}
