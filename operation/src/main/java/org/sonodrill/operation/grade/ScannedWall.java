package org.sonodrill.operation.grade;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Vertebra;

/**
 * The vertebra's surface round a bore, as the scan shows it. The label gives the shape, and is moved along its normal to
 * the scan's edges by Gaussian process regression. That also spans the places where a breach has taken the cortex away,
 * or metal outshines it.
 */
final class ScannedWall {
    /** How far labels lie from the cortex: smoothly over about a length, and all over. */
    private static final double SMOOTH_METRES = 0.00045;

    private static final double LENGTH_METRES = 0.005;
    private static final double UNIFORM_METRES = 0.00025;

    /** One edge is off by the steps of the label's voxels, and by about this noise over its steepness. */
    private static final double STEPS_METRES = 0.00025;

    private static final double NOISE_HU = 40;

    /** Thick slices smear a thin cortex, which no averaging undoes. This is the error at 1 mm; it grows as the square. */
    private static final double SMEAR_METRES = 0.0001;

    private static final int MAX_EDGES = 800;
    private static final double REACH_METRES = 0.012;
    private static final double MAX_OFFSET_METRES = 0.002;
    private static final double BLOOM_METRES = 0.0009;

    /** With more of a hole than this blurred into a point, what the bone reads there is not worked out. */
    private static final double MAX_HOLE_SHARE = 0.3;

    private final Target target;
    private final Volume scan;
    private final Bore bore;
    private final DistanceField label;
    private final double edgeBiasMetres;
    private final Volume offsets;
    private final int edgeCount;

    /** The scan is in the plan's coordinates. */
    ScannedWall(Target target, Volume scan, Bore bore) {
        this.target = target;
        this.scan = scan;
        this.bore = bore;
        Grid box = Lattices.around(List.of(bore.axis().entry(), bore.axis().tip()), REACH_METRES, 0.0015);
        int value = target.plan().level().verseLabel();
        label = DistanceField.of(
                target.plan().labels(),
                given -> given == value,
                box.origin(),
                Boxes.centreOf(box, box.voxelCount() - 1),
                0.0004);

        List<Edge> edges = edges(this::withoutBore);
        edgeBiasMetres = overshootOf(edges, this::withoutBore) + labellersBias();
        ToDoubleFunction<Vec3> first = regression(edges);
        List<Edge> sound = edges.stream()
                .filter(edge -> Math.abs(offsetOf(edge) - first.applyAsDouble(edge.point())) < 2.5 * noiseOf(edge))
                .toList();
        ToDoubleFunction<Vec3> offset = regression(sound);
        edgeCount = sound.size();
        offsets = Volume.of(
                box,
                Lattices.sample(
                        box,
                        point -> Math.abs(label.at(point)) < 2 * MAX_OFFSET_METRES ? offset.applyAsDouble(point) : 0));
    }

    int edgeCount() {
        return edgeCount;
    }

    /** Returns the vertebra as a fine label map. Each voxel is worked out when it is read. */
    Volume labels() {
        Grid grid = Lattices.around(target.distance().grid(), 0, 0.0002);
        int value = target.plan().level().verseLabel();
        return new Volume(grid, n -> contains(Boxes.centreOf(grid, n)) ? value : 0);
    }

    private boolean contains(Vec3 point) {
        double roughly = target.distance().at(point);
        return (Math.abs(roughly) > MAX_OFFSET_METRES || !offsets.grid().contains(point))
                ? roughly < 0
                : label.at(point) < offsets.interpolate(point);
    }

    /** Returns the edges that are nearest the part of the bore that is graded. */
    private List<Edge> edges(ToDoubleFunction<Vec3> hounsfield) {
        var graded = new ScrewAxis(
                bore.axis().pointAt(EntryZone.LENGTH_METRES), bore.axis().tip());
        return target.surface().stream()
                .filter(point -> Cortex.distance(point, graded) < REACH_METRES - MAX_OFFSET_METRES)
                .sorted(Comparator.comparingDouble(point -> Cortex.distance(point, graded)))
                .flatMap(point -> Edge.near(hounsfield, point, Vertebra.normalAt(target.distance(), point)).stream())
                .limit(MAX_EDGES)
                .toList();
    }

    private static double overshootOf(List<Edge> edges, ToDoubleFunction<Vec3> hounsfield) {
        double median = Lattices.median(edges.stream()
                .mapToDouble(edge -> edge.overshootMetres(hounsfield))
                .filter(Double::isFinite));
        return Double.isNaN(median) ? 0 : median;
    }

    /**
     * Where the edges of the planning CT lie off the label all over, its blur may be at fault as well as the label. So
     * half of that offset is put down to each.
     */
    private double labellersBias() {
        if (target.plan().ctGenerated()) {
            return 0;
        }
        ToDoubleFunction<Vec3> planned = target.plan().ct()::interpolate;
        List<Edge> edges = edges(planned);
        double offset = edges.stream()
                .mapToDouble(edge -> label.at(edge.point()))
                .average()
                .orElse(0);
        return (offset - overshootOf(edges, planned)) / 2;
    }

    /** Returns what a point would read if the bore were not blurred into it, or NaN. */
    private double withoutBore(Vec3 point) {
        double gap = Cortex.distance(point, bore.axis()) - bore.radiusMetres();
        if (!scan.grid().contains(point)) {
            return Double.NaN;
        }
        if (bore.filling() == Filling.METAL) {
            return gap < BLOOM_METRES ? Double.NaN : scan.interpolate(point);
        }
        // I = (1 − h)·bone + h·hole, with h = Φ(−gap / σ) ≈ 1 / (1 + exp(1.7 gap / σ))
        double share = 1 / (1 + Math.exp(1.7 * gap / bore.blurMetres()));
        return share > MAX_HOLE_SHARE
                ? Double.NaN
                : (scan.interpolate(point) - share * bore.hounsfield()) / (1 - share);
    }

    /** Returns how far outside the label an edge lies, as far as the slices' thickness lets it be believed. */
    private double offsetOf(Edge edge) {
        Grid grid = scan.grid();
        double squaredMm = Stream.of(grid.stepI(), grid.stepJ(), grid.stepK())
                .mapToDouble(step -> Math.pow(1000 * step.dot(edge.normal()), 2))
                .sum();
        return (label.at(edge.point()) - edgeBiasMetres) / (1 + Math.pow(SMEAR_METRES * squaredMm / SMOOTH_METRES, 2));
    }

    private static double noiseOf(Edge edge) {
        return Math.hypot(STEPS_METRES, NOISE_HU / edge.fallHuPerMetre());
    }

    private ToDoubleFunction<Vec3> regression(List<Edge> edges) {
        // f(p) = k(p)ᵀ (K + N)⁻¹ y
        int count = edges.size();
        if (count == 0) {
            return point -> 0;
        }
        Vec3[] points = edges.stream().map(Edge::point).toArray(Vec3[]::new);
        var covariance = new DMatrixRMaj(count, count);
        for (int row = 0; row < count; row++) {
            for (int column = 0; column <= row; column++) {
                covariance.set(row, column, kernel(points[row], points[column]));
                covariance.set(column, row, covariance.get(row, column));
            }
            covariance.add(row, row, Math.pow(noiseOf(edges.get(row)), 2));
        }
        var weights = new DMatrixRMaj(count, 1);
        LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(count);
        if (!solver.setA(covariance)) {
            throw new IllegalStateException("a covariance with noise on its diagonal is positive definite");
        }
        solver.solve(new DMatrixRMaj(edges.stream().mapToDouble(this::offsetOf).toArray()), weights);
        return point -> {
            double sum = 0;
            for (int n = 0; n < count; n++) {
                sum += weights.get(n) * kernel(point, points[n]);
            }
            return sum;
        };
    }

    private static double kernel(Vec3 a, Vec3 b) {
        Vec3 apart = a.minus(b);
        return UNIFORM_METRES * UNIFORM_METRES
                + SMOOTH_METRES * SMOOTH_METRES * Math.exp(-apart.dot(apart) / (2 * LENGTH_METRES * LENGTH_METRES));
    }
}
