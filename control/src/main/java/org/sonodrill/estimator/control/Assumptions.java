package org.sonodrill.estimator.control;

import java.util.function.Function;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.Statistics;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.files.BadInputException;

/**
 * What a tube MPC takes the noise to be. The paper's controller and its MPC baselines differ in nothing else.
 *
 * @param radius how many sigmas of the random part the tube holds
 */
record Assumptions(Noise outside, Noise inside, VarianceProxy prior, double radius) {
    /** That of [x − z; u − v]. */
    private static final int DIMENSION = 2 * Gains.AXES;

    private static final Box NO_BIAS = Box.centred(0, 0, 0, 0, 0);
    private static final VarianceProxy NO_SCATTER = VarianceProxy.ofSigmas(0, 0, 0, 0, 0);

    /** The disturbance and the measurement error, each a bounded part plus a zero-mean random part. */
    record Noise(Box disturbanceBound, VarianceProxy disturbanceProxy, Box errorBound, VarianceProxy errorProxy) {}

    /** The paper's: a bounded disturbance, and an error that is sub-Gaussian about a bounded mean. */
    static Assumptions robustSubGaussian(ControlProblem problem) {
        return of(
                problem,
                tau(problem),
                group -> new Noise(group.disturbance(), NO_SCATTER, group.bias(), group.proxy()));
    }

    /** Both are sub-Gaussian, and their means are taken to be zero. */
    static Assumptions subGaussian(ControlProblem problem) {
        return of(problem, tau(problem), group -> {
            Statistics seen = statisticsOf(group);
            return new Noise(
                    NO_BIAS, seen.disturbance().proxy(), NO_BIAS, seen.error().proxy());
        });
    }

    /** Both are Gaussian, and their means are taken to be zero. */
    static Assumptions gaussian(ControlProblem problem) {
        return of(problem, Radius.gaussian(DIMENSION, problem.risk()), group -> {
            Statistics seen = statisticsOf(group);
            return new Noise(
                    NO_BIAS,
                    seen.disturbance().covariance(),
                    NO_BIAS,
                    seen.error().covariance());
        });
    }

    /** Both are bounded by their largest samples. The radius applies to the prior alone. */
    static Assumptions robust(ControlProblem problem) {
        return of(problem, tau(problem), group -> {
            Statistics seen = statisticsOf(group);
            return new Noise(
                    seen.disturbance().range(), NO_SCATTER, seen.error().range(), NO_SCATTER);
        });
    }

    private static Assumptions of(ControlProblem problem, double radius, Function<NoiseGroup, Noise> reading) {
        NoiseModel model = problem.noise();
        return new Assumptions(reading.apply(model.outside()), reading.apply(model.inside()), model.prior(), radius);
    }

    private static double tau(ControlProblem problem) {
        return Radius.subGaussian(DIMENSION, problem.risk());
    }

    private static Statistics statisticsOf(NoiseGroup group) {
        return group.statistics()
                .orElseThrow(() -> new BadInputException("this controller is built from a calibration's statistics, "
                        + "and the noise model has none; make a model with calibrate, or choose another controller"));
    }
}
