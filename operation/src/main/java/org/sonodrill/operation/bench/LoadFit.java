package org.sonodrill.operation.bench;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.v1.ArmStatus;

/**
 * The part of the tool's load that the arm's controller has not been told, from the external torques that it reports at
 * rest. The arm must stand upright.
 *
 * @param momentInFlange the missing mass times its centre, in kg·m
 */
record LoadFit(double missingKilograms, Vec3 momentInFlange, Doubt doubt) {
    private static final Vec3 GRAVITY = new Vec3(0, 0, -9.81);
    private static final double SIGMA_NEWTON_METRES = 0.1;

    /** The parameters are the mass, its moment, each sensor's bias, and each link's error of mass, as a share. */
    private static final int BIASES = 4;

    private static final int LINKS = BIASES + JOINTS;
    private static final int PARAMETERS = LINKS + JOINTS;

    /** @param postures for each, the statuses while the arm rested there */
    static LoadFit of(ArmSpec arm, List<List<ArmStatus>> postures) {
        List<double[][]> regressors =
                postures.stream().map(rest -> regressors(arm, rest.get(0))).toList();
        LeastSquares<double[]> fit = LeastSquares.solve(
                new double[PARAMETERS],
                PARAMETERS,
                x -> DoubleStream.concat(
                                IntStream.range(0, postures.size() * JOINTS)
                                        .mapToDouble(n -> (dot(regressors.get(n / JOINTS)[n % JOINTS], x)
                                                        - meanTorque(postures.get(n / JOINTS), n % JOINTS))
                                                / SIGMA_NEWTON_METRES),
                                IntStream.range(0, PARAMETERS).mapToDouble(n -> x[n] / priorSigma(n)))
                        .toArray(),
                (x, step) -> IntStream.range(0, PARAMETERS)
                        .mapToDouble(n -> x[n] + step[n])
                        .toArray());
        return new LoadFit(fit.best()[0], LeastSquares.vector(fit.best(), 1), Doubt.of(fit.covariance(), 0, 1));
    }

    private static double priorSigma(int parameter) {
        if (parameter >= LINKS) {
            return ErrorBudget.REALISTIC.get(ErrorBudget.Size.MASS_SIGMA);
        }
        return parameter >= BIASES ? ErrorBudget.REALISTIC.get(ErrorBudget.Size.MAX_TORQUE_BIAS) : 10;
    }

    /** Returns each joint's torque for one unit of each parameter. A link's mass is taken to lie halfway along it. */
    private static double[][] regressors(ArmSpec arm, ArmStatus status) {
        var chain = new Chain(arm);
        chain.moveTo(status.getJointsRadList().stream().mapToDouble(q -> q).toArray());
        double[][] rows = new double[JOINTS][PARAMETERS];
        put(rows, 0, JOINTS, chain, GRAVITY, Vec3.ZERO);
        List<Vec3> axes = List.of(Vec3.X, Vec3.Y, Vec3.Z);
        for (int n = 0; n < 3; n++) {
            put(
                    rows,
                    1 + n,
                    JOINTS,
                    chain,
                    Vec3.ZERO,
                    chain.baseFromFlange().rotate(axes.get(n)).cross(GRAVITY));
        }
        List<Vec3> origins = chain.origins();
        for (int link = 0; link < JOINTS; link++) {
            rows[link][BIASES + link] = 1;
            Vec3 weight = GRAVITY.times(arm.joint(link).link().kilograms());
            Vec3 lever = origins.get(link).towards(origins.get(link + 1), 0.5).minus(origins.get(JOINTS));
            put(rows, LINKS + link, link + 1, chain, weight, lever.cross(weight));
        }
        return rows;
    }

    /** Enters what a wrench about the flange exerts on the first so many joints. */
    private static void put(double[][] rows, int column, int joints, Chain chain, Vec3 force, Vec3 moment) {
        double[] torques = new double[JOINTS];
        chain.jointTorques(LeastSquares.flat(List.of(force, moment)), torques);
        for (int joint = 0; joint < joints; joint++) {
            rows[joint][column] = torques[joint];
        }
    }

    private static double meanTorque(List<ArmStatus> rest, int joint) {
        return rest.stream()
                .mapToDouble(status -> status.getExternalTorqueNm(joint))
                .average()
                .orElseThrow();
    }

    private static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(n -> a[n] * b[n]).sum();
    }
}
