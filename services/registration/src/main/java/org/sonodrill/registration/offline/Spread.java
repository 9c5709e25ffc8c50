package org.sonodrill.registration.offline;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.sonodrill.geometry.Vec3;

/** One principal axis of a covariance, and the standard deviation along it. */
public record Spread(Vec3 axis, double deviation) {
    /** Returns the three axes of some points, the longest first. */
    public static List<Spread> of(List<Vec3> points) {
        Vec3 mean = points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
        var covariance = new DMatrixRMaj(3, 3);
        for (Vec3 point : points) {
            double[] d = {point.x() - mean.x(), point.y() - mean.y(), point.z() - mean.z()};
            for (int n = 0; n < 9; n++) {
                covariance.data[n] += d[n / 3] * d[n % 3] / points.size();
            }
        }
        return of(covariance);
    }

    static List<Spread> of(DMatrixRMaj covariance) {
        var eigen = DecompositionFactory_DDRM.eig(3, true, true);
        if (!eigen.decompose(covariance.copy())) {
            throw new IllegalStateException("a covariance has no eigenvalues: " + covariance);
        }
        return IntStream.range(0, 3)
                .mapToObj(n -> {
                    double[] v = eigen.getEigenVector(n).data;
                    return new Spread(new Vec3(v[0], v[1], v[2]), Math.sqrt(Math.max(0, eigen.getEigenvalue(n).real)));
                })
                .sorted(Comparator.comparingDouble(Spread::deviation).reversed())
                .toList();
    }
}
