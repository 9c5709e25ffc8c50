package org.sonodrill.registration.offline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;

/**
 * How well a scan lies on the bone.
 *
 * @param onBoneShare of the points, within 2 mm of bone that their beam could show
 * @param buriedShare of the points, over 2 mm inside the bone
 * @param misfitMetres the rms distance between the bone and small patches of the scan, from which the scatter of single
 *     points has been averaged out. Another bone's shape shows here.
 * @param scatterMetres the standard deviation of points over one place of the bone, which is the scan's own thickness
 */
public record Agreement(
        double onBoneShare, double buriedShare, double medianMetres, double misfitMetres, double scatterMetres) {
    public static final double ON_BONE_METRES = 0.002;

    private static final double PATCH_METRES = 0.008;
    private static final int SCATTER_PAIRS = 500;

    static Agreement of(Candidate fit) {
        double count = fit.cloud.count();
        return new Agreement(
                IntStream.range(0, fit.cloud.count())
                                .filter(n -> fit.isOnBone(n, ON_BONE_METRES))
                                .count()
                        / count,
                Arrays.stream(fit.distances).filter(d -> d < -ON_BONE_METRES).count() / count,
                fit.medianMetres(),
                misfit(fit),
                scatter(fit));
    }

    /** Compares points with the one whose nearest place on the bone is closest to theirs. */
    private static double scatter(Candidate fit) {
        int[] near = IntStream.range(0, fit.cloud.count())
                .filter(n -> fit.isOnBone(n, Candidate.REACH_METRES))
                .toArray();
        List<Vec3> feet = IntStream.of(near)
                .mapToObj(n -> {
                    Vec3 at = fit.pose.apply(fit.cloud.at(n));
                    return at.minus(fit.bone.field().gradientAt(at).times(fit.distances[n]));
                })
                .toList();
        double sum = 0;
        int pairs = near.length < 2 ? 0 : Math.min(near.length, SCATTER_PAIRS);
        for (int n = 0; n < pairs; n++) {
            int closest = n;
            double least = Double.POSITIVE_INFINITY;
            for (int other = 0; other < near.length; other++) {
                double apart = feet.get(n).distanceTo(feet.get(other));
                if (other != n && apart < least) {
                    least = apart;
                    closest = other;
                }
            }
            sum += Math.pow(fit.distances[near[n]] - fit.distances[near[closest]], 2) / (2 * pairs);
        }
        return Math.sqrt(sum);
    }

    static double misfit(Candidate fit) {
        double sum = 0;
        double pairs = 0;
        for (List<Integer> patch : fit.patches(PATCH_METRES)) {
            double[] near = patch.stream()
                    .filter(n -> fit.isOnBone(n, Candidate.REACH_METRES))
                    .mapToDouble(n -> fit.distances[n])
                    .toArray();
            if (near.length > 1) {
                // The mean product of two different points' distances keeps only what they share.
                double total = Arrays.stream(near).sum();
                sum += (total * total - Arrays.stream(near).map(d -> d * d).sum()) / (near.length - 1);
                pairs += near.length;
            }
        }
        return pairs == 0 ? Candidate.REACH_METRES : Math.sqrt(Math.max(0, sum / pairs));
    }
}
