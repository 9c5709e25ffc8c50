package org.sonodrill.registration;

import java.util.LinkedHashMap;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Vec3;

/**
 * Normal equations with a prior, for residuals that have an error of their own and one that they share with all others
 * on the same patch of bone. A second look at a patch thus shows how two views differ, but little more of the labels.
 */
final class PatchedEquations {
    private static final double PATCH_METRES = Math.sqrt(EchoFit.PATCH_AREA);

    /** Σ w·a·J, Σ w·a² and Σ w·a·r, where a residual grows by a for each metre of the patch's error. */
    private static final class Patch {
        final double[] row;
        double weight;
        double residual;

        Patch(int size) {
            row = new double[size];
        }
    }

    private final int size;
    private final double patchVariance;
    private final Map<Long, Patch> patches = new LinkedHashMap<>();
    private final int[] used;

    /** Only its upper triangle is kept up to date. */
    private final DMatrixRMaj information;

    private final DMatrixRMaj gradient;

    PatchedEquations(DMatrixRMaj priorPrecision, double patchVariance) {
        this.patchVariance = patchVariance;
        size = priorPrecision.numRows;
        information = priorPrecision.copy();
        gradient = new DMatrixRMaj(size, 1);
        used = new int[size];
    }

    /** The point is in the patient frame, and the probe looks at it roughly along y. */
    void add(double[] row, double residual, double weight, Vec3 point, double perPatchError) {
        addRow(row, residual, weight);
        long key = (Math.round(point.x() / PATCH_METRES) << 32) + Math.round(point.z() / PATCH_METRES);
        Patch patch = patches.computeIfAbsent(key, unseen -> new Patch(size));
        for (int n = 0; n < size; n++) {
            patch.row[n] += weight * perPatchError * row[n];
        }
        patch.weight += weight * perPatchError * perPatchError;
        patch.residual += weight * perPatchError * residual;
    }

    /** Returns the Gauss-Newton step, given the prior's share of the gradient. */
    DMatrixRMaj solve(DMatrixRMaj priorGradient) {
        eliminatePatches();
        DMatrixRMaj downhill = CommonOps_DDRM.add(-1, gradient, -1, priorGradient, null);
        var step = new DMatrixRMaj(size, 1);
        requireDefinite(CommonOps_DDRM.solveSPD(information, downhill, step));
        return step;
    }

    DMatrixRMaj covariance() {
        eliminatePatches();
        var covariance = new DMatrixRMaj(size, size);
        requireDefinite(CommonOps_DDRM.invertSPD(information, covariance));
        return covariance;
    }

    /** Takes the Schur complement of the patches' errors, each of which is independent of the others. */
    private void eliminatePatches() {
        patches.values().forEach(patch -> addRow(patch.row, patch.residual, -1 / (patch.weight + 1 / patchVariance)));
        patches.clear();
        for (int a = 0; a < size; a++) {
            for (int b = 0; b < a; b++) {
                information.data[a * size + b] = information.data[b * size + a];
            }
        }
    }

    /** Most of a row is zero: it belongs to other views and other vertebrae. */
    private void addRow(double[] row, double residual, double weight) {
        int count = 0;
        for (int n = 0; n < size; n++) {
            if (row[n] != 0) {
                used[count++] = n;
            }
        }
        for (int a = 0; a < count; a++) {
            double weighted = weight * row[used[a]];
            int first = used[a] * size;
            gradient.data[used[a]] += weighted * residual;
            for (int b = a; b < count; b++) {
                information.data[first + used[b]] += weighted * row[used[b]];
            }
        }
    }

    private static void requireDefinite(boolean solved) {
        if (!solved) {
            throw new IllegalStateException("a sum of squares with a prior is not positive definite");
        }
    }
}
