package org.sonodrill.estimator.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.geometry.DrillState;

/** Noise models for tests. */
final class Models {
    static final VarianceProxy EXACT = VarianceProxy.ofSigmas(new double[5]);

    private Models() {}

    /** Returns a value for each axis, in metres and radians. */
    static double[] axes(double millimetres, double degrees) {
        double metres = millimetres / 1000;
        return new double[] {metres, metres, metres, Math.toRadians(degrees), Math.toRadians(degrees)};
    }

    /** At size one: disturbances of 0.3 mm and 0.1°, steady errors of 0.6 mm and 0.5°, scatter of 0.2 mm and 0.2°. */
    static NoiseGroup group(double size) {
        return new NoiseGroup(
                Box.centred(axes(0.3, 0.1)),
                Box.centred(axes(0.6 * size, 0.5 * size)),
                VarianceProxy.ofSigmas(axes(0.2 * size, 0.2 * size)));
    }

    static NoiseModel of(NoiseGroup outside, NoiseGroup inside) {
        return new NoiseModel(outside, inside, VarianceProxy.ofSigmas(axes(0.4, 0.3)), "a test");
    }

    static NoiseModel typical() {
        return of(group(1), group(1));
    }

    /** Calibrates on draws from a world. */
    static NoiseModel calibratedOn(Operation.World world, int runs) {
        return Calibration.estimate(
                IntStream.range(0, runs).mapToObj(n -> run(world)).toList());
    }

    private static List<Calibration.Sample> run(Operation.World world) {
        List<Calibration.Sample> run = new ArrayList<>();
        double[] x = new double[5];
        for (int t = 0; t < 200; t++) {
            boolean inBone = t >= 100;
            run.add(new Calibration.Sample(
                    DrillState.of(x),
                    DrillState.of(plus(x, world.error().apply(inBone))),
                    DrillState.of(new double[5]),
                    inBone));
            x = plus(x, world.disturbance().apply(inBone));
        }
        return run;
    }

    static double[] plus(double[] a, double[] b) {
        double[] sum = new double[a.length];
        Arrays.setAll(sum, i -> a[i] + b[i]);
        return sum;
    }
}
