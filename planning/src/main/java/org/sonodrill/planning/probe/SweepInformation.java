package org.sonodrill.planning.probe;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;

/**
 * What one view says of the target's pose, of the probe's calibration and of its own breath, beside the errors of the
 * patches of bone that it shows. It is a linear model that only ranks views: registration states the real errors.
 */
final class SweepInformation {
    /** The pose's shift and turn about the entry, then the calibration's about the probe's face. */
    private static final int SHARED = 12;

    /** The last of a view's terms is how far the breath has lifted the patient. */
    private static final int TERMS = SHARED + 1;

    private static final double LIFT_SIGMA_METRES = 0.001;

    /** The labels err alike over about this. */
    private static final double PATCH_METRES = 0.010;

    /** A neighbour's surface is also moved by its joint. */
    private static final double NEIGHBOUR_SIGMA_METRES = 0.0012;

    private static final double MIN_SIGMA = 1e-5;

    private record Patch(long x, long z, boolean own) {}

    private final ScrewAxis screw;
    private final Pose<Frame.Probe, Frame.Patient> probeFromPatient;
    private final double[] information = new double[TERMS * TERMS];

    /** Σ w·J, and after it Σ w. */
    private final Map<Patch, double[]> patches = new LinkedHashMap<>();

    SweepInformation(ScrewAxis screw, Pose<Frame.Patient, Frame.Probe> view) {
        this.screw = screw;
        probeFromPatient = view.inverse();
    }

    void add(Vec3 point, Vec3 normal, boolean own, double weight) {
        Vec3 inProbe = probeFromPatient.rotate(normal);
        double[] row = row(
                normal,
                point.minus(screw.entry()).cross(normal),
                inProbe,
                probeFromPatient.apply(point).cross(inProbe));
        double[] patch = patches.computeIfAbsent(
                new Patch(Math.round(point.x() / PATCH_METRES), Math.round(point.z() / PATCH_METRES), own),
                unseen -> new double[TERMS + 1]);
        for (int a = 0; a < TERMS; a++) {
            patch[a] += weight * row[a];
            for (int b = 0; b < TERMS; b++) {
                information[a * TERMS + b] += weight * row[a] * row[b];
            }
        }
        patch[TERMS] += weight;
    }

    /** Returns the variance across the screw, at its entry and its tip, with tracking from the first of some views. */
    static double variance(List<SweepInformation> views, ErrorBudget budget) {
        int size = SHARED + views.size();
        DMatrixRMaj total = prior(size, budget);
        Map<Patch, double[]> patches = new LinkedHashMap<>();
        for (int view = 0; view < views.size(); view++) {
            views.get(view).addTo(total, patches, SHARED + view);
        }
        double labels = Math.max(MIN_SIGMA, Math.hypot(budget.get(Size.SURFACE_RMS), budget.get(Size.SWELLING_SIGMA)));
        // The Schur complement of the patches' errors: H − Σ b·bᵀ / (Σ w + 1/σ²)
        patches.forEach((patch, sums) -> {
            double factor = 1 / (sums[size] + Math.pow(patch.own ? labels : NEIGHBOUR_SIGMA_METRES, -2));
            for (int n = 0; n < size * size; n++) {
                total.data[n] -= factor * sums[n / size] * sums[n % size];
            }
        });
        CommonOps_DDRM.invert(total);
        ScrewAxis screw = views.get(0).screw;
        Vec3 across = screw.direction().perpendicular();
        double variance = 0;
        for (Vec3 lever : List.of(Vec3.ZERO, screw.tip().minus(screw.entry()))) {
            for (Vec3 axis : List.of(across, screw.direction().cross(across))) {
                double[] row = row(axis, lever.cross(axis), Vec3.ZERO, Vec3.ZERO);
                for (int n = 0; n < TERMS * TERMS; n++) {
                    variance += total.get(n / TERMS, n % TERMS) * row[n / TERMS] * row[n % TERMS];
                }
            }
        }
        return variance;
    }

    private void addTo(DMatrixRMaj total, Map<Patch, double[]> all, int lift) {
        for (int a = 0; a < TERMS; a++) {
            for (int b = 0; b < TERMS; b++) {
                total.add(a < SHARED ? a : lift, b < SHARED ? b : lift, information[a * TERMS + b]);
            }
        }
        patches.forEach((patch, own) -> {
            double[] sums = all.computeIfAbsent(patch, unseen -> new double[total.numRows + 1]);
            for (int a = 0; a < TERMS; a++) {
                sums[a < SHARED ? a : lift] += own[a];
            }
            sums[total.numRows] += own[TERMS];
        });
    }

    private static DMatrixRMaj prior(int size, ErrorBudget budget) {
        double[] sigmas = {
            0.01, 0.2, budget.get(Size.PROBE_SHIFT_RMS) / Math.sqrt(3), budget.get(Size.PROBE_TURN_RMS) / Math.sqrt(3)
        };
        return CommonOps_DDRM.diag(IntStream.range(0, size)
                .mapToDouble(n -> Math.pow(Math.max(MIN_SIGMA, n < SHARED ? sigmas[n / 3] : LIFT_SIGMA_METRES), -2))
                .toArray());
    }

    /** A prone patient is lifted along y. */
    private static double[] row(Vec3 shift, Vec3 turn, Vec3 probeShift, Vec3 probeTurn) {
        return DoubleStream.concat(
                        Stream.of(shift, turn, probeShift, probeTurn)
                                .flatMapToDouble(v -> DoubleStream.of(v.x(), v.y(), v.z())),
                        DoubleStream.of(shift.y()))
                .toArray();
    }
}
