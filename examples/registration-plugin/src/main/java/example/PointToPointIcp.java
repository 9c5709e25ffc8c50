package example;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider;

/** Iterative closest point: pair each point with the nearest bone, solve for the rigid motion, and repeat. */
public final class PointToPointIcp implements RegistrationProvider {
    private static final int MAX_POINTS = 500;
    private static final int MAX_ITERATIONS_PER_STAGE = 60;
    private static final double CONVERGED_METRES = 5e-6;

    /** Pairs further apart than this are outliers. It shrinks from stage to stage, as the fit improves. */
    private static final double[] MAX_DISTANCES_METRES = {0.004, 0.002, 0.001};

    /** A point in the probe frame, and the nearest point of the bone in the patient frame. */
    private record Pair(Vec3 point, Vec3 bone) {}

    @Override
    public String name() {
        return "example-icp";
    }

    @Override
    public Aligner prepare(DistanceField bone) {
        return (points, start) -> align(bone, points.thinnedTo(MAX_POINTS), start);
    }

    private static Alignment align(DistanceField bone, Points points, Pose<Patient, Probe> start) {
        Pose<Patient, Probe> pose = start;
        List<Pair> pairs = List.of();
        int iterations = 0;
        boolean converged = false;
        for (double maxDistance : MAX_DISTANCES_METRES) {
            converged = false;
            for (int n = 0; n < MAX_ITERATIONS_PER_STAGE && !converged; n++, iterations++) {
                pairs = pairs(bone, points, pose, maxDistance);
                if (pairs.size() < 3) {
                    // A search tries many wrong starts. That is a poor score, and no reason to throw.
                    return new Alignment(pose, 0, iterations, false);
                }
                Pose<Patient, Probe> before = pose;
                Pose<Patient, Probe> after = bestRigidMotion(pairs);
                converged = pairs.stream()
                        .allMatch(p -> after.apply(p.point).distanceTo(before.apply(p.point)) < CONVERGED_METRES);
                pose = after;
            }
        }
        return new Alignment(pose, (double) pairs.size() / points.count(), iterations, converged);
    }

    private static List<Pair> pairs(DistanceField bone, Points points, Pose<Patient, Probe> pose, double maxDistance) {
        List<Pair> pairs = new ArrayList<>();
        Vec3 beam = pose.rotate(Vec3.Z);
        for (int n = 0; n < points.count(); n++) {
            Vec3 inPatient = pose.apply(points.at(n));
            double distance = bone.at(inPatient);
            Vec3 normal = bone.gradientAt(inPatient);
            // Only bone that faces the probe gives an echo.
            if (Math.abs(distance) < maxDistance && normal.dot(beam) < -0.5) {
                pairs.add(new Pair(points.at(n), inPatient.minus(normal.times(distance))));
            }
        }
        return pairs;
    }

    /** Kabsch: with Σ (q − q̄)(p − p̄)ᵀ = U S Vᵀ, the rotation is U Vᵀ. */
    private static Pose<Patient, Probe> bestRigidMotion(List<Pair> pairs) {
        Vec3 pointMean = mean(pairs.stream().map(Pair::point).toList());
        Vec3 boneMean = mean(pairs.stream().map(Pair::bone).toList());
        var covariance = new DMatrixRMaj(3, 3);
        for (Pair pair : pairs) {
            CommonOps_DDRM.multAddTransB(
                    column(pair.bone.minus(boneMean)), column(pair.point.minus(pointMean)), covariance);
        }
        var svd = DecompositionFactory_DDRM.svd(3, 3, true, true, false);
        svd.decompose(covariance);
        DMatrixRMaj u = svd.getU(null, false);
        DMatrixRMaj v = svd.getV(null, false);
        SingularOps_DDRM.descendingOrder(u, false, svd.getW(null), v, false);
        // Taking each third axis as a cross product rules out a mirror.
        Rotation rotation = rotationOf(u).times(rotationOf(v).inverse());
        return new Pose<>(rotation, boneMean.minus(rotation.apply(pointMean)));
    }

    private static Rotation rotationOf(DMatrixRMaj m) {
        var x = new Vec3(m.get(0, 0), m.get(1, 0), m.get(2, 0));
        var y = new Vec3(m.get(0, 1), m.get(1, 1), m.get(2, 1));
        return Rotation.ofAxes(x, y, x.cross(y));
    }

    private static Vec3 mean(List<Vec3> points) {
        return points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
    }

    private static DMatrixRMaj column(Vec3 v) {
        return DMatrixRMaj.wrap(3, 1, new double[] {v.x(), v.y(), v.z()});
    }
}
