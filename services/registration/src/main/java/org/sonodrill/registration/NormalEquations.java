package org.sonodrill.registration;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/**
 * The normal equations of one Gauss-Newton step. The unknowns are a small turn about a centre (3) and a shift (3), both
 * in the probe frame, and the relative changes of the speeds of sound in fat and in muscle. Weights are in 1/m².
 */
final class NormalEquations {
    private static final int SIZE = 8;
    private static final int FAT = 6;
    private static final int MUSCLE = 7;
    private static final int RESIDUAL = 8;
    private static final int TERMS = 9;
    private static final int WEIGHT = 9;
    private static final int STRIDE = 10;
    private static final int BATCH = 128;

    /** Keeps the step finite along directions that the surface leaves free: priors of 1 rad, 30 mm and 100 %. */
    private static final double[] DAMPING = {1, 1, 1, 1e3, 1e3, 1e3, 1, 1};

    /** Turns are judged by what they do at the screw, about this far from the surface. */
    private static final double LEVER_METRES = 0.05;

    private final Vec3 centre;

    /** The lower triangle of Σ w·[J r]ᵀ[J r]: the Hessian, with the gradient below it. */
    private final double[] sums = new double[TERMS * TERMS];

    /** The points that are not in the sums yet: J, r and w of each. */
    private final double[] rows = new double[BATCH * STRIDE];

    private int waiting;

    /** The size is about how far the step moves the screw. */
    record Step(Pose<Probe, Probe> move, double fat, double muscle, double sizeMetres) {}

    NormalEquations(Vec3 centre) {
        this.centre = centre;
    }

    /** Adds a point p whose residual grows by n·dp as it moves, and whose depth depends on no speed of sound. */
    void add(Vec3 p, Vec3 n, double residual, double weight) {
        add(p, n, 0, 0, residual, weight);
    }

    /** Adds a point whose sound crossed so many metres of fat and of muscle on its way down. */
    void add(Vec3 p, Vec3 n, double fat, double muscle, double residual, double weight) {
        // J = [(p − c) × n; n; n_z·fat; n_z·muscle]
        Vec3 lever = p.minus(centre).cross(n);
        int at = STRIDE * waiting;
        rows[at] = lever.x();
        rows[at + 1] = lever.y();
        rows[at + 2] = lever.z();
        rows[at + 3] = n.x();
        rows[at + 4] = n.y();
        rows[at + 5] = n.z();
        rows[at + FAT] = n.z() * fat;
        rows[at + MUSCLE] = n.z() * muscle;
        rows[at + RESIDUAL] = residual;
        rows[at + WEIGHT] = weight;
        if (++waiting == BATCH) {
            sumUp();
        }
    }

    private void sumUp() {
        for (int a = 0; a < TERMS; a += 3) {
            for (int b = 0; b <= a; b += 3) {
                sumUpTile(a, b);
            }
        }
        waiting = 0;
    }

    /** Three by three sums fit in the processor's registers. */
    private void sumUpTile(int a, int b) {
        double s00 = 0;
        double s01 = 0;
        double s02 = 0;
        double s10 = 0;
        double s11 = 0;
        double s12 = 0;
        double s20 = 0;
        double s21 = 0;
        double s22 = 0;
        for (int at = 0, end = STRIDE * waiting; at < end; at += STRIDE) {
            double b0 = rows[at + WEIGHT] * rows[at + b];
            double b1 = rows[at + WEIGHT] * rows[at + b + 1];
            double b2 = rows[at + WEIGHT] * rows[at + b + 2];
            s00 += rows[at + a] * b0;
            s01 += rows[at + a] * b1;
            s02 += rows[at + a] * b2;
            s10 += rows[at + a + 1] * b0;
            s11 += rows[at + a + 1] * b1;
            s12 += rows[at + a + 1] * b2;
            s20 += rows[at + a + 2] * b0;
            s21 += rows[at + a + 2] * b1;
            s22 += rows[at + a + 2] * b2;
        }
        raise(a, b, s00, s01, s02);
        raise(a + 1, b, s10, s11, s12);
        raise(a + 2, b, s20, s21, s22);
    }

    private void raise(int a, int b, double first, double second, double third) {
        sums[a * TERMS + b] += first;
        sums[a * TERMS + b + 1] += second;
        sums[a * TERMS + b + 2] += third;
    }

    /** Adds the belief that the speeds are too high by these shares, give or take a deviation. */
    void addSpeedPrior(double fatExcess, double muscleExcess, double deviation) {
        double weight = 1 / (deviation * deviation);
        sums[FAT * TERMS + FAT] += weight;
        sums[MUSCLE * TERMS + MUSCLE] += weight;
        sums[RESIDUAL * TERMS + FAT] += weight * fatExcess;
        sums[RESIDUAL * TERMS + MUSCLE] += weight * muscleExcess;
    }

    Step step() {
        return step(0, 0, 0);
    }

    /** Steps as if the speeds were also believed too high by these shares, with this weight. The belief is not kept. */
    Step step(double fatExcess, double muscleExcess, double weight) {
        sumUp();
        double[] gradient = Arrays.copyOfRange(sums, RESIDUAL * TERMS, RESIDUAL * TERMS + SIZE);
        gradient[FAT] += weight * fatExcess;
        gradient[MUSCLE] += weight * muscleExcess;
        double[] x = solve(gradient, weight);
        Vec3 turn = new Vec3(-x[0], -x[1], -x[2]);
        Vec3 shift = new Vec3(-x[3], -x[4], -x[5]);
        Rotation rotation = Rotation.exp(turn);
        return new Step(
                new Pose<>(rotation, centre.plus(shift).minus(rotation.apply(centre))),
                -x[FAT],
                -x[MUSCLE],
                shift.norm() + LEVER_METRES * turn.norm());
    }

    /** Returns the rms error in metres that the fit has at a point of the probe frame. */
    double errorAt(Vec3 point) {
        sumUp();
        double variance = 0;
        for (Vec3 axis : new Vec3[] {Vec3.X, Vec3.Y, Vec3.Z}) {
            Vec3 lever = point.minus(centre).cross(axis);
            double[] a = {lever.x(), lever.y(), lever.z(), axis.x(), axis.y(), axis.z(), 0, 0};
            double[] x = solve(a, 0);
            for (int n = 0; n < SIZE; n++) {
                variance += a[n] * x[n];
            }
        }
        return Math.sqrt(variance);
    }

    private double[] solve(double[] rightSide, double speedWeight) {
        var h = new DMatrixRMaj(SIZE, SIZE);
        for (int a = 0; a < SIZE; a++) {
            for (int b = 0; b < SIZE; b++) {
                h.set(a, b, sums[Math.max(a, b) * TERMS + Math.min(a, b)]);
            }
            h.add(a, a, DAMPING[a] + (a < FAT ? 0 : speedWeight));
        }
        var x = new DMatrixRMaj(SIZE, 1);
        if (!CommonOps_DDRM.solveSPD(h, new DMatrixRMaj(rightSide), x)) {
            throw new IllegalStateException("a damped sum of squares is not positive definite: " + h);
        }
        return x.data;
    }
}
