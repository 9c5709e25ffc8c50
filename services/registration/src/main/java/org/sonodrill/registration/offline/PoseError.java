package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.offline.Cloud.Scan;

/**
 * The covariance of a fitted pose, as a turn about a centre (3) and a shift (3) in the bone's frame.
 *
 * <p>Scatter averages out over thousands of points, so nearly all of the error is from what they share. That is taken
 * as three random fields on the surface, and carried through the fit: Σ = H⁻¹ JᵀW C WJ H⁻¹, with H = JᵀWJ and
 * C(d) = σ²_near exp(−d²/2ℓ²_near) + σ²_far exp(−d²/2ℓ²_far) + σ²_all.
 */
public final class PoseError {
    private static final int SIZE = 6;
    private static final int MAX_POINTS = 800;

    /** The surface of a segmented CT errs by 0.4 mm over 6 mm. A scan that fits worse has its own misfit instead. */
    private static final double MIN_FIELD_METRES = 0.0004;

    private static final double NEAR_METRES = 0.006;

    /** Tracking, the speed of sound and a limb's motion vary slowly. The fit absorbs them, so no residual shows them. */
    private static final double FAR_METRES = 0.04;

    /** A model that is swollen or shrunk, and an echo that is marked too high or too low. */
    private static final double ALL_METRES = 0.0005;

    /** Keeps H invertible where the surface leaves a direction free: priors of 1 rad and 100 mm, for errors of 1 mm. */
    private static final double[] DAMPING = {1e-6, 1e-6, 1e-6, 1e-4, 1e-4, 1e-4};

    private static final double DAMPED_METRES = 0.001;

    private final Vec3 centre;
    private final DMatrixRMaj covariance;

    private PoseError(Vec3 centre, DMatrixRMaj covariance) {
        this.centre = centre;
        this.covariance = covariance;
    }

    /** Some point must lie on the bone. */
    static PoseError of(Candidate fit) {
        int[] used = IntStream.range(0, fit.cloud.count())
                .filter(n -> fit.isOnBone(n, Candidate.REACH_METRES))
                .limit(MAX_POINTS)
                .toArray();
        List<Vec3> points = IntStream.of(used)
                .mapToObj(n -> fit.pose.apply(fit.cloud.at(n)))
                .toList();
        Vec3 centre = points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / used.length);
        var jacobian = new DMatrixRMaj(used.length, SIZE);
        var weighted = new DMatrixRMaj(used.length, SIZE);
        double weights = 0;
        double slopes = 0;
        for (int n = 0; n < used.length; n++) {
            // Tukey's biweight has w = (1 − u²)² and ψ′ = (1 − u²)(1 − 5u²).
            double u2 = Math.pow(fit.distances[used[n]] / Candidate.REACH_METRES, 2);
            double weight = fit.facings[used[n]] * (1 - u2) * (1 - u2);
            weights += weight;
            slopes += fit.facings[used[n]] * (1 - u2) * (1 - 5 * u2);
            double[] row = row(points.get(n).minus(centre), fit.bone.normalAt(points.get(n)));
            for (int term = 0; term < SIZE; term++) {
                jacobian.set(n, term, row[term]);
                weighted.set(n, term, weight * row[term]);
            }
        }
        DMatrixRMaj inverse = CommonOps_DDRM.multTransA(jacobian, weighted, null);
        // A robust fit is held by the slope of its influence, which is less than its weight.
        CommonOps_DDRM.scale(Math.max(0.5, slopes / weights), inverse);
        CommonOps_DDRM.addEquals(inverse, CommonOps_DDRM.diag(DAMPING));
        CommonOps_DDRM.invert(inverse);
        DMatrixRMaj gain = CommonOps_DDRM.multTransB(inverse, weighted, null);
        DMatrixRMaj shared = shared(points, Math.max(MIN_FIELD_METRES, Agreement.misfit(fit)));
        DMatrixRMaj covariance = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(gain, shared, null), gain, null);
        // No error of the points moves the fit along a free direction, so there the prior is all that is known.
        DMatrixRMaj damped = CommonOps_DDRM.mult(inverse, CommonOps_DDRM.diag(DAMPING), null);
        CommonOps_DDRM.multAddTransB(DAMPED_METRES * DAMPED_METRES, damped, inverse, covariance);
        return new PoseError(centre, covariance);
    }

    private static DMatrixRMaj shared(List<Vec3> points, double fieldMetres) {
        var shared = new DMatrixRMaj(points.size(), points.size());
        for (int a = 0; a < points.size(); a++) {
            for (int b = 0; b <= a; b++) {
                double apart = points.get(a).distanceTo(points.get(b));
                double value = fieldMetres * fieldMetres * (bell(apart / NEAR_METRES) + bell(apart / FAR_METRES))
                        + ALL_METRES * ALL_METRES;
                shared.set(a, b, value);
                shared.set(b, a, value);
            }
        }
        return shared;
    }

    private static double bell(double u) {
        return u > 4 ? 0 : Math.exp(-u * u / 2);
    }

    /** Returns how a point at this lever moves along a direction, for each of the six unknowns. */
    private static double[] row(Vec3 lever, Vec3 direction) {
        return twist(lever.cross(direction), direction);
    }

    private static double[] twist(Vec3 turn, Vec3 shift) {
        return new double[] {turn.x(), turn.y(), turn.z(), shift.x(), shift.y(), shift.z()};
    }

    /** Adds an error that no fit can see, of this rms length and in any direction. */
    PoseError plusShift(double rmsMetres) {
        DMatrixRMaj sum = covariance.copy();
        for (int n = 3; n < SIZE; n++) {
            sum.add(n, n, rmsMetres * rmsMetres / 3);
        }
        return new PoseError(centre, sum);
    }

    /** Widens the covariance, if need be, until a share of the way to another pose is one standard deviation. */
    PoseError covering(Pose<Patient, Scan> fitted, Pose<Patient, Scan> other, double share) {
        Pose<Patient, Patient> motion = other.times(fitted.inverse());
        var step = new DMatrixRMaj(twist(
                motion.rotation().log().times(share),
                motion.apply(centre).minus(centre).times(share)));
        var solved = new DMatrixRMaj(SIZE, 1);
        // Σ + (1 − 1/m²) δδᵀ takes δ from a Mahalanobis distance of m to 1.
        double squared = CommonOps_DDRM.solve(covariance, step, solved) ? CommonOps_DDRM.dot(step, solved) : Double.NaN;
        if (squared <= 1) {
            return this;
        }
        DMatrixRMaj sum = covariance.copy();
        CommonOps_DDRM.multAddTransB(Double.isNaN(squared) ? 1 : 1 - 1 / squared, step, step, sum);
        return new PoseError(centre, sum);
    }

    /** Returns the predicted rms error over some points of the bone's frame. */
    public double rmsMetres(List<Vec3> points) {
        double sum = 0;
        for (Vec3 point : points) {
            for (Vec3 axis : List.of(Vec3.X, Vec3.Y, Vec3.Z)) {
                var row = new DMatrixRMaj(row(point.minus(centre), axis));
                sum += CommonOps_DDRM.dot(row, CommonOps_DDRM.mult(covariance, row, null));
            }
        }
        return Math.sqrt(sum / points.size());
    }

    /** Returns the middle of the scanned bone. */
    public Vec3 centre() {
        return centre;
    }

    /** Returns the principal errors of the centre's place in metres, the greatest first. */
    public List<Spread> slides() {
        return Spread.of(CommonOps_DDRM.extract(covariance, 3, SIZE, 3, SIZE));
    }

    /** Returns the principal errors of the orientation in radians, the greatest first. */
    public List<Spread> turns() {
        return Spread.of(CommonOps_DDRM.extract(covariance, 0, 3, 0, 3));
    }

    /** Returns motions to both sides along the loosest slide and the loosest turn, each with what goes along with it. */
    List<Pose<Patient, Patient>> probes(double[] slidesMetres, double[] turnsRadians) {
        List<Pose<Patient, Patient>> motions = new ArrayList<>();
        addProbes(twist(Vec3.ZERO, slides().get(0).axis()), slidesMetres, motions);
        addProbes(twist(turns().get(0).axis(), Vec3.ZERO), turnsRadians, motions);
        return motions;
    }

    private void addProbes(double[] direction, double[] amounts, List<Pose<Patient, Patient>> motions) {
        // The mean of the six unknowns, given that aᵀx = 1, is Σa / aᵀΣa.
        var a = new DMatrixRMaj(direction);
        DMatrixRMaj mean = CommonOps_DDRM.mult(covariance, a, null);
        double variance = CommonOps_DDRM.dot(a, mean);
        for (int n = 0; n < 2 * amounts.length && variance > 0; n++) {
            double factor = (n % 2 == 0 ? 1 : -1) * amounts[n / 2] / variance;
            Rotation turn = Rotation.exp(new Vec3(mean.get(0), mean.get(1), mean.get(2)).times(factor));
            Vec3 shift = new Vec3(mean.get(3), mean.get(4), mean.get(5)).times(factor);
            motions.add(new Pose<>(turn, centre.plus(shift).minus(turn.apply(centre))));
        }
    }
}
