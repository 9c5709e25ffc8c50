package org.sonodrill.registration;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Vec3;

/**
 * The normal equations of one Gauss-Newton step. The unknowns are a small turn about a centre (3) and a shift (3), both in
 * the probe frame.
 */
final class Information {
    private static final int SIZE = 6;

    /** Keeps the step finite along directions that the surface leaves free. For shifts, and turns at a 10 mm lever. */
    private static final double[] DAMPING = {1e-8, 1e-8, 1e-8, 1e-4, 1e-4, 1e-4};

    private final Vec3 centre;
    private final double[] hessian = new double[SIZE * SIZE];
    private final double[] gradient = new double[SIZE];
    private final double[] row = new double[SIZE];
    private double totalWeight;

    record Step(Vec3 turn, Vec3 shift) {}

    Information(Vec3 centre) {
        this.centre = centre;
    }

    /** Adds a point (x, y, z) that lies the given distance off a surface with the normal (nx, ny, nz). */
    void add(double x, double y, double z, double nx, double ny, double nz, double distance, double weight) {
        // J = [(p − c) × n; n]
        row[0] = (y - centre.y()) * nz - (z - centre.z()) * ny;
        row[1] = (z - centre.z()) * nx - (x - centre.x()) * nz;
        row[2] = (x - centre.x()) * ny - (y - centre.y()) * nx;
        row[3] = nx;
        row[4] = ny;
        row[5] = nz;
        for (int a = 0; a < SIZE; a++) {
            double weighted = weight * row[a];
            gradient[a] += weighted * distance;
            for (int b = 0; b <= a; b++) {
                hessian[a * SIZE + b] += weighted * row[b];
            }
        }
        totalWeight += weight;
    }

    Step step() {
        double[] x = solve(gradient);
        return new Step(new Vec3(-x[0], -x[1], -x[2]), new Vec3(-x[3], -x[4], -x[5]));
    }

    /**
     * Returns the rms error that the fit has at a point of the probe frame, if the surface consists of so many patches
     * whose errors are independent and of size 1.
     */
    double errorGainAt(Vec3 point, double patches) {
        double variance = 0;
        for (Vec3 axis : new Vec3[] {Vec3.X, Vec3.Y, Vec3.Z}) {
            Vec3 lever = point.minus(centre).cross(axis);
            double[] a = {lever.x(), lever.y(), lever.z(), axis.x(), axis.y(), axis.z()};
            double[] x = solve(a);
            for (int n = 0; n < SIZE; n++) {
                variance += a[n] * x[n];
            }
        }
        return Math.sqrt(variance * totalWeight / patches);
    }

    private double[] solve(double[] rightSide) {
        var h = new DMatrixRMaj(SIZE, SIZE);
        for (int a = 0; a < SIZE; a++) {
            for (int b = 0; b < SIZE; b++) {
                h.set(a, b, hessian[Math.max(a, b) * SIZE + Math.min(a, b)]);
            }
            h.add(a, a, DAMPING[a] * (1 + totalWeight));
        }
        var x = new DMatrixRMaj(SIZE, 1);
        if (!CommonOps_DDRM.solveSPD(h, new DMatrixRMaj(rightSide), x)) {
            throw new IllegalStateException("a damped sum of squares is not positive definite: " + h);
        }
        return x.data;
    }
}
