package org.sonodrill.registration;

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

    private static final int BATCH = 128;

    /** Keeps the step finite along directions that the surface leaves free: priors of 1 rad, 30 mm and 100 %. */
    private static final double[] DAMPING = {1, 1, 1, 1e3, 1e3, 1e3, 1, 1};

    /** Turns are judged by what they do at the screw, about this far from the surface. */
    private static final double LEVER_METRES = 0.05;

    private final Vec3 centre;

    /** Σ w·[J r]ᵀ[J r]. Only its lower triangle is read: the Hessian, with the gradient below it. */
    private final DMatrixRMaj sums = new DMatrixRMaj(TERMS, TERMS);

    /** [J r] and w·[J r] of the points that are not in the sums yet, term by term. Small batches stay in the cache. */
    private final double[] terms = new double[TERMS * BATCH];

    private final double[] weightedTerms = new double[TERMS * BATCH];
    private int waiting;

    /** The size is about how far the step moves the screw. */
    record Step(Pose<Probe, Probe> move, double fat, double muscle, double sizeMetres) {}

    /** Two unit directions that a fit may shift along. The second is believed to be still, with a precision in 1/m². */
    record Shifts(Vec3 free, Vec3 held, double heldPrecision) {}

    NormalEquations(Vec3 centre) {
        this.centre = centre;
    }

    /** Adds a point p whose residual grows by n·dp as it moves, and whose depth depends on no speed of sound. */
    void add(Vec3 p, Vec3 n, double residual, double weight) {
        add(p, n, 0, 0, residual, weight);
    }

    /** Adds a point whose residual also grows by so many metres for each share by which fat and muscle are faster. */
    void add(Vec3 p, Vec3 n, double fat, double muscle, double residual, double weight) {
        // J = [(p − c) × n; n; fat; muscle]
        Vec3 lever = p.minus(centre).cross(n);
        put(0, lever.x(), weight);
        put(1, lever.y(), weight);
        put(2, lever.z(), weight);
        put(3, n.x(), weight);
        put(4, n.y(), weight);
        put(5, n.z(), weight);
        put(FAT, fat, weight);
        put(MUSCLE, muscle, weight);
        put(RESIDUAL, residual, weight);
        if (++waiting == BATCH) {
            sumUp();
        }
    }

    private void put(int term, double value, double weight) {
        terms[term * BATCH + waiting] = value;
        weightedTerms[term * BATCH + waiting] = weight * value;
    }

    /** A recording replays only with this order of sums: point by point within a batch, then batch by batch. */
    private void sumUp() {
        for (int row = 0; row < TERMS; row += 3) {
            for (int column = 0; column <= row; column += 3) {
                sumUpBlock(row, column);
            }
        }
        waiting = 0;
    }

    /** Three rows by three columns, whose sums stay in registers. A general product is several times slower. */
    private void sumUpBlock(int row, int column) {
        double s00 = 0, s01 = 0, s02 = 0;
        double s10 = 0, s11 = 0, s12 = 0;
        double s20 = 0, s21 = 0, s22 = 0;
        for (int n = 0; n < waiting; n++) {
            double b0 = weightedTerms[column * BATCH + n];
            double b1 = weightedTerms[column * BATCH + n + BATCH];
            double b2 = weightedTerms[column * BATCH + n + 2 * BATCH];
            double a = terms[row * BATCH + n];
            s00 += a * b0;
            s01 += a * b1;
            s02 += a * b2;
            a = terms[row * BATCH + n + BATCH];
            s10 += a * b0;
            s11 += a * b1;
            s12 += a * b2;
            a = terms[row * BATCH + n + 2 * BATCH];
            s20 += a * b0;
            s21 += a * b1;
            s22 += a * b2;
        }
        addToRow(row, column, s00, s01, s02);
        addToRow(row + 1, column, s10, s11, s12);
        addToRow(row + 2, column, s20, s21, s22);
    }

    private void addToRow(int row, int column, double first, double second, double third) {
        sums.add(row, column, first);
        sums.add(row, column + 1, second);
        sums.add(row, column + 2, third);
    }

    /** Adds the belief that the speeds are too high by these shares, give or take a deviation. */
    void addSpeedPrior(double fatExcess, double muscleExcess, double deviation) {
        double weight = 1 / (deviation * deviation);
        sums.add(FAT, FAT, weight);
        sums.add(MUSCLE, MUSCLE, weight);
        sums.add(RESIDUAL, FAT, weight * fatExcess);
        sums.add(RESIDUAL, MUSCLE, weight * muscleExcess);
    }

    Step step() {
        return step(0, 0, 0);
    }

    /** Steps as if the speeds were also believed too high by these shares, with this weight. The belief is not kept. */
    Step step(double fatExcess, double muscleExcess, double weight) {
        sumUp();
        double[] gradient = CommonOps_DDRM.extract(sums, RESIDUAL, RESIDUAL + 1, 0, SIZE).data;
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

    /** Returns the step of a fit that only shifts, and has so far shifted the points by some metres. */
    Vec3 stepAlong(Shifts shifts, Vec3 soFar) {
        sumUp();
        Vec3 across = shifts.held.across(shifts.free);
        Vec3 dual = across.times(1 / across.dot(across));
        return along(shifts, shiftPartOf(RESIDUAL).plus(dual.times(shifts.heldPrecision * dual.dot(soFar))))
                .times(-1);
    }

    /** Returns the shift for which such a fit would take a small turn about a pivot, and a shift. */
    Vec3 mistakenFor(Shifts shifts, Vec3 pivot, Vec3 turn, Vec3 shift) {
        sumUp();
        Vec3 atCentre = shift.plus(turn.cross(centre.minus(pivot)));
        return along(shifts, pullOf(0, turn).plus(pullOf(3, atCentre)));
    }

    /** Returns the rms error in metres of such a fit. */
    double errorAlong(Shifts shifts) {
        sumUp();
        return Math.sqrt(along(shifts, Vec3.X).x()
                + along(shifts, Vec3.Y).y()
                + along(shifts, Vec3.Z).z());
    }

    /** Returns S·(SᵀHS + Λ)⁻¹·Sᵀ·g, for S = [a b], their prior Λ, and the shifts' part of the Hessian. */
    private Vec3 along(Shifts shifts, Vec3 g) {
        Vec3 a = shifts.free;
        Vec3 b = shifts.held;
        double aa = a.dot(pullOf(3, a)) + DAMPING[3];
        double ab = a.dot(pullOf(3, b));
        double bb = b.dot(pullOf(3, b)) + shifts.heldPrecision;
        return a.times(bb * a.dot(g) - ab * b.dot(g))
                .plus(b.times(aa * b.dot(g) - ab * a.dot(g)))
                .times(1 / (aa * bb - ab * ab));
    }

    /** Returns the gradient by the shift that three unknowns, from the first on, bring about. */
    private Vec3 pullOf(int first, Vec3 values) {
        return shiftPartOf(first)
                .times(values.x())
                .plus(shiftPartOf(first + 1).times(values.y()))
                .plus(shiftPartOf(first + 2).times(values.z()));
    }

    private Vec3 shiftPartOf(int term) {
        return new Vec3(sumOf(term, 3), sumOf(term, 4), sumOf(term, 5));
    }

    private double sumOf(int a, int b) {
        return sums.get(Math.max(a, b), Math.min(a, b));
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
                h.set(a, b, sumOf(a, b));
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
