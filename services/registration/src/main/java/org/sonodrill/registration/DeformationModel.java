package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;

/**
 * The ways in which the bone in view may differ from its labels, as parameters with a Gaussian prior. The displacement
 * is linear in them: a swelling, six for each joint, and the weights of a Gaussian process on each vertebra.
 */
final class DeformationModel {
    private static final int SWELLING = 0;
    private static final int PER_JOINT = 6;

    /** Kernels this many correlation lengths apart can stand for all the process. */
    private static final double KERNEL_SPACING = 0.9;

    /** The labels end above the bodies, so a joint's centre is known only to about this. That turns rotation into shift. */
    private static final double CENTRE_SIGMA_METRES = 0.020;

    /** Stands for a source that the budget does not have. */
    private static final double NEGLIGIBLE = 1e-6;

    /** A point near the labels' surface. The level counts vertebrae upwards from the target, which is 0. */
    record Place(Vec3 point, Vec3 normal, int level, boolean labelled) {}

    /** Moves the vertebra at a level, and all beyond it, against the next one towards the target. */
    private record Joint(int level, Vec3 centre) {
        boolean moves(Place place) {
            return level > 0 ? place.level >= level : place.level <= level;
        }
    }

    private final Spine spine;
    private final ErrorBudget budget;
    private final double correlationMetres;
    private final List<Joint> joints = new ArrayList<>();
    private final List<Place> kernels = new ArrayList<>();

    /** Covers the bone near some points of the patient frame. */
    DeformationModel(Spine spine, List<Vec3> inView) {
        this.spine = spine;
        budget = spine.budget();
        correlationMetres = budget.get(Size.SURFACE_CORRELATION);
        int lowest = 0;
        int highest = 0;
        for (Vec3 point : inView) {
            Place place = placeOf(point);
            lowest = Math.min(lowest, place.level);
            highest = Math.max(highest, place.level);
            if (place.labelled
                    && budget.has(Source.LABEL_SURFACE)
                    && kernels.stream().allMatch(kernel -> isApart(kernel, place))) {
                kernels.add(place);
            }
        }
        for (int level = lowest; level <= highest; level++) {
            if (level != 0) {
                joints.add(new Joint(level, spine.levels().jointTowardsTarget(level)));
            }
        }
    }

    int size() {
        return firstKernel() + kernels.size();
    }

    Place placeOf(Vec3 point) {
        int label = spine.labelNear(point);
        return new Place(point, spine.normalAt(point), spine.levels().of(label), label != 0);
    }

    /** Returns how far the joints have carried a place. */
    Vec3 motion(Place place, double[] values) {
        Vec3 sum = Vec3.ZERO;
        for (int j = 0; j < joints.size(); j++) {
            if (joints.get(j).moves(place)) {
                int at = firstOf(j);
                Vec3 turn = new Vec3(values[at + 3], values[at + 4], values[at + 5]);
                sum = sum.plus(new Vec3(values[at], values[at + 1], values[at + 2]))
                        .plus(turn.cross(place.point.minus(joints.get(j).centre)));
            }
        }
        return sum;
    }

    static double swellingMetres(double[] values) {
        return values[SWELLING];
    }

    /** Returns how far the real surface lies outside the label's. */
    double outwards(Place place, double[] values) {
        double sum = values[SWELLING];
        for (int k = 0; k < kernels.size(); k++) {
            sum += values[firstKernel() + k] * correlation(kernels.get(k), place);
        }
        return sum;
    }

    /** Writes, from an offset on, how fast each parameter displaces a place along a direction. */
    void gradient(Place place, Vec3 direction, double[] out, int offset) {
        double outwards = place.normal.dot(direction);
        out[offset + SWELLING] = outwards;
        for (int j = 0; j < joints.size(); j++) {
            Vec3 along = joints.get(j).moves(place) ? direction : Vec3.ZERO;
            put(out, offset + firstOf(j), along);
            put(
                    out,
                    offset + firstOf(j) + 3,
                    place.point.minus(joints.get(j).centre).cross(along));
        }
        for (int k = 0; k < kernels.size(); k++) {
            out[offset + firstKernel() + k] = outwards * correlation(kernels.get(k), place);
        }
    }

    /** Returns one source's part of the prior's precision, for parameters that stand at an offset among so many. */
    Optional<DMatrixRMaj> precision(Source source, int offset, int size) {
        var precision = new DMatrixRMaj(size, size);
        switch (source) {
            case LABEL_SIZE -> setSigma(precision, offset + SWELLING, budget.get(Size.SWELLING_SIGMA));
            case LYING_PRONE -> {
                double flexion = budget.get(Size.JOINT_FLEXION_SIGMA);
                double shift = Math.hypot(budget.get(Size.JOINT_SHIFT_SIGMA), flexion * CENTRE_SIGMA_METRES);
                double[] sigmas = {
                    shift,
                    shift,
                    shift,
                    flexion,
                    budget.get(Size.JOINT_BENDING_SIGMA),
                    budget.get(Size.JOINT_TWIST_SIGMA)
                };
                for (int n = 0; n < PER_JOINT * joints.size(); n++) {
                    setSigma(precision, offset + firstOf(0) + n, sigmas[n % PER_JOINT]);
                }
            }
            case LABEL_SURFACE -> {
                // f = Σ αₖ·c(zₖ, ·) has the covariance σ²·c, as far as the kernels span it, if α has the precision C /
                // σ².
                double variance = Math.pow(budget.get(Size.SURFACE_RMS), 2);
                for (int a = 0; a < kernels.size(); a++) {
                    for (int b = 0; b < kernels.size(); b++) {
                        double c = correlation(kernels.get(a), kernels.get(b)) + (a == b ? NEGLIGIBLE : 0);
                        precision.set(offset + firstKernel() + a, offset + firstKernel() + b, c / variance);
                    }
                }
            }
            default -> {
                return Optional.empty();
            }
        }
        return Optional.of(precision);
    }

    static void put(double[] out, int at, Vec3 vector) {
        out[at] = vector.x();
        out[at + 1] = vector.y();
        out[at + 2] = vector.z();
    }

    static void setSigma(DMatrixRMaj precision, int at, double sigma) {
        precision.set(at, at, 1 / Math.pow(Math.max(NEGLIGIBLE, sigma), 2));
    }

    private boolean isApart(Place a, Place b) {
        return a.level != b.level || a.point.distanceTo(b.point) > KERNEL_SPACING * correlationMetres;
    }

    private double correlation(Place a, Place b) {
        Vec3 apart = a.point.minus(b.point);
        double lengths2 = apart.dot(apart) / (correlationMetres * correlationMetres);
        return a.level == b.level && lengths2 < 30 ? StrictMath.exp(-lengths2 / 2) : 0;
    }

    private static int firstOf(int joint) {
        return SWELLING + 1 + PER_JOINT * joint;
    }

    private int firstKernel() {
        return firstOf(joints.size());
    }
}
