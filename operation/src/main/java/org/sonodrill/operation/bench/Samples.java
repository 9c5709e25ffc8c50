package org.sonodrill.operation.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Robust statistics of measured points and poses. */
final class Samples {
    private static final int TRIMMING_ROUNDS = 5;
    private static final double STRAY_MEDIANS = 3;

    /** Each sample within this is kept, however well the others agree. */
    private static final double NEVER_STRAY_METRES = 0.0004;

    private Samples() {}

    static Vec3 mean(List<Vec3> points) {
        return points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
    }

    static double rms(List<Vec3> vectors) {
        return Math.sqrt(vectors.stream().mapToDouble(v -> v.dot(v)).average().orElseThrow());
    }

    static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** For poses that differ little. */
    static <A extends Frame, B extends Frame> Pose<A, B> meanPose(List<Pose<A, B>> poses) {
        Rotation first = poses.get(0).rotation();
        Vec3 turn = mean(poses.stream()
                .map(pose -> first.inverse().times(pose.rotation()).log())
                .toList());
        return new Pose<>(
                first.times(Rotation.exp(turn)),
                mean(poses.stream().map(Pose::origin).toList()));
    }

    /** Drops each pose that has hardly turned since the last, so that a pause does not outweigh the motion. */
    static <A extends Frame, B extends Frame> List<Pose<A, B>> distinct(List<Pose<A, B>> poses, int most) {
        List<Pose<A, B>> kept = new ArrayList<>();
        for (Pose<A, B> pose : poses) {
            if (kept.isEmpty() || kept.get(kept.size() - 1).rotation().angleTo(pose.rotation()) > Math.toRadians(1.5)) {
                kept.add(pose);
            }
        }
        int count = Math.min(most, kept.size());
        return IntStream.range(0, count)
                .mapToObj(n -> kept.get((int) ((long) n * kept.size() / count)))
                .toList();
    }

    /** Returns the samples that agree with a fit to them, in their order. */
    static <T, F> List<T> withoutStrays(
            List<T> samples, Function<List<T>, F> fit, ToDoubleBiFunction<F, T> errorMetres) {
        List<T> kept = samples;
        for (int round = 0; round < TRIMMING_ROUNDS; round++) {
            F fitted = fit.apply(kept);
            double limit = Math.max(
                    NEVER_STRAY_METRES,
                    STRAY_MEDIANS * median(samples.stream().mapToDouble(s -> errorMetres.applyAsDouble(fitted, s))));
            kept = samples.stream()
                    .filter(s -> errorMetres.applyAsDouble(fitted, s) <= limit)
                    .toList();
        }
        return kept;
    }

    /** Returns the rotation R that brings each R·from nearest its counterpart (Kabsch). */
    static Rotation aligning(List<Vec3> from, List<Vec3> to) {
        List<Rotation> frames = singularFrames(CommonOps_DDRM.multTransA(rows(to), rows(from), null));
        return frames.get(0).times(frames.get(1).inverse());
    }

    /** Returns the direction along which vectors are longest. */
    static Vec3 principalAxis(List<Vec3> vectors) {
        DMatrixRMaj rows = rows(vectors);
        return singularFrames(CommonOps_DDRM.multTransA(rows, rows, null))
                .get(0)
                .apply(Vec3.X);
    }

    /** Returns U and V of a 3 x 3 matrix, with the largest singular value first. */
    private static List<Rotation> singularFrames(DMatrixRMaj matrix) {
        var svd = DecompositionFactory_DDRM.svd(3, 3, true, true, false);
        if (!svd.decompose(matrix)) {
            throw new Rejection("the measurements are not finite");
        }
        DMatrixRMaj u = svd.getU(null, false);
        DMatrixRMaj v = svd.getV(null, false);
        SingularOps_DDRM.descendingOrder(u, false, svd.getW(null), v, false);
        return List.of(frameOf(u), frameOf(v));
    }

    /** The third axis follows from the other two, which rules out a mirror. */
    private static Rotation frameOf(DMatrixRMaj axes) {
        Vec3 x = new Vec3(axes.get(0, 0), axes.get(1, 0), axes.get(2, 0));
        Vec3 y = new Vec3(axes.get(0, 1), axes.get(1, 1), axes.get(2, 1));
        return Rotation.ofAxes(x, y, x.cross(y));
    }

    private static DMatrixRMaj rows(List<Vec3> vectors) {
        return DMatrixRMaj.wrap(vectors.size(), 3, LeastSquares.flat(vectors));
    }

    /** Returns about the rms angle through which the least moved direction of a body has been turned. */
    static double leastTiltRadians(List<Rotation> rotations) {
        // The mean R̄ shortens a direction by as much as it has been spread, so sin² of that is 1 − ‖R̄‖².
        double longest = NormOps_DDRM.normP2(rows(Stream.of(Vec3.X, Vec3.Y, Vec3.Z)
                .map(axis -> mean(rotations.stream().map(r -> r.apply(axis)).toList()))
                .toList()));
        return Math.asin(Math.sqrt(Math.max(0, 1 - longest * longest)));
    }
}
