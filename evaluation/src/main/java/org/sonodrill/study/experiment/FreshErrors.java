package org.sonodrill.study.experiment;

import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.world.Offset;
import org.sonodrill.simulator.world.SmoothField;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.v1.SteadyError;

/**
 * The steady errors of the fast mode, drawn afresh for each run. The drill's calibration, the tracker's bias and the
 * bone's real walls are the simulator's own draws. What a fit would leave open is drawn from registration's expected
 * covariance, which only whole operations can put to the test.
 */
final class FreshErrors {
    private static final int STATE = 5;

    /** Between the two tools' markers. */
    private static final Vec3 MARKERS_APART = new Vec3(0.12, 0, 0);

    private static final Set<String> DRAWN = Set.of(Source.DRILL_CALIBRATION.key(), Source.TRACKER.key());

    /**
     * @param atGoal the measured state less the true one, with the tip at the planned tip
     * @param stated what registration says of that error
     * @param breachMetres grades the true states of a run; it gives nothing if they never reach the corridor
     */
    record Draw(DrillState atGoal, List<SteadyError> stated, Function<List<DrillState>, OptionalDouble> breachMetres) {}

    private final Case plan;
    private final List<SteadyError> expected;
    private final ErrorBudget world;
    private final DMatrixRMaj root;
    private final WallPoints walls;

    FreshErrors(Case plan, List<SteadyError> expected, ErrorBudget world) {
        this.plan = plan;
        this.expected = expected;
        this.world = world;
        root = CommonOps_DDRM.identity(STATE);
        // Keeps a budget whose errors leave some direction exact from being singular.
        CommonOps_DDRM.scale(1e-16, root);
        for (SteadyError source : expected) {
            for (int n = 0; n < STATE * STATE && !DRAWN.contains(source.getSource()); n++) {
                root.data[n] += source.getCovariance(n);
            }
        }
        var cholesky = DecompositionFactory_DDRM.chol(STATE, true);
        if (!cholesky.decompose(root.copy())) {
            throw new IllegalStateException("registration's expected errors are no covariance");
        }
        cholesky.getT(root);
        walls = new WallPoints(plan);
    }

    Draw draw(long seed) {
        var errors = new SteadyErrors(world, seed);
        SplittableRandom random = new SplittableRandom(~seed).split();
        var normal = new DMatrixRMaj(
                DoubleStream.generate(random::nextGaussian).limit(STATE).toArray());
        Offset drill = errors.drill().tool();
        List<SmoothField> bias = errors.trackerBiasMetres();
        double[] apart = bias.stream()
                .mapToDouble(axis -> axis.at(MARKERS_APART) - axis.at(Vec3.ZERO))
                .toArray();
        var ofTools = new DrillState(
                new Vec3(apart[0], apart[1], apart[2]).minus(drill.shiftMetres()),
                drill.turnRadians().y(),
                -drill.turnRadians().z());
        SmoothField surface = errors.surfaceMetres(plan.level().verseLabel());
        double swelling = errors.swellingMetres();
        return new Draw(
                DrillState.of(CommonOps_DDRM.mult(root, normal, null).data).plus(ofTools),
                expected,
                path -> walls.breachMetres(path, point -> swelling + surface.at(point)));
    }
}
