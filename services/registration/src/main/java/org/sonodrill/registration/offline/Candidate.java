package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.SweepFit;
import org.sonodrill.registration.offline.Cloud.Cell;
import org.sonodrill.registration.offline.Cloud.Scan;

/** A pose, and how each point of a cloud lies on the bone there. */
final class Candidate {
    static final Comparator<Candidate> BEST_FIRST =
            Comparator.comparingDouble(Candidate::score).reversed();

    /** A point that is further from the bone says nothing for a pose. */
    static final double REACH_METRES = 0.003;

    /** The errors of points within a patch of this size are taken as one. */
    private static final double PATCH_METRES = 0.012;

    final BoneModel bone;
    final Cloud cloud;
    final Pose<Patient, Scan> pose;

    /** Signed, and negative inside the bone. */
    final double[] distances;

    /** From 0 to 1: how well each point's beam could show the bone nearest to it. */
    final double[] facings;

    private final double[] merits;
    private final double score;

    Candidate(BoneModel bone, Cloud cloud, Pose<Patient, Scan> pose) {
        this.bone = bone;
        this.cloud = cloud;
        this.pose = pose;
        distances = new double[cloud.count()];
        facings = new double[cloud.count()];
        merits = new double[cloud.count()];
        double[] g = new double[3];
        double sum = 0;
        for (int n = 0; n < merits.length; n++) {
            Vec3 at = pose.apply(cloud.at(n));
            distances[n] = bone.field().sample(at.x(), at.y(), at.z(), g);
            facings[n] = SweepFit.facing(new Vec3(g[0], g[1], g[2]), pose.rotate(cloud.beam(n)));
            double u = distances[n] / REACH_METRES;
            double near = Math.max(0, 1 - u * u);
            // Fascia and other bones explain a point outside the bone. Little explains one deep inside it.
            double buried = Math.max(0, Math.min(1, -u - 0.5));
            merits[n] = Math.min(1, 2 * facings[n]) * near * near * near - buried;
            sum += merits[n];
        }
        score = sum / merits.length;
    }

    /** Returns 1 if every point lies exactly on the bone. */
    double score() {
        return score;
    }

    /**
     * Returns by how many standard errors this pose beats another of the same points, or of their mirror image. It is a
     * paired test over patches, since neighbouring points err together.
     */
    double leadOver(Candidate other) {
        double lead = score - other.score;
        double variance = 0;
        List<List<Integer>> patches = patches(PATCH_METRES);
        for (List<Integer> patch : patches) {
            double excess = 0;
            for (int n : patch) {
                excess += merits[n] - other.merits[n] - lead;
            }
            variance += excess * excess;
        }
        return patches.size() < 2 || variance == 0 ? 0 : lead * merits.length / Math.sqrt(variance);
    }

    boolean isOnBone(int n, double withinMetres) {
        return Math.abs(distances[n]) < withinMetres && facings[n] > 0;
    }

    boolean touchesBone() {
        return IntStream.range(0, cloud.count()).anyMatch(n -> isOnBone(n, Agreement.ON_BONE_METRES));
    }

    /** Returns the median distance of the points that are within reach of the bone. */
    double medianMetres() {
        double[] near = Arrays.stream(distances)
                .map(Math::abs)
                .filter(distance -> distance < REACH_METRES)
                .sorted()
                .toArray();
        return near.length == 0 ? REACH_METRES : near[near.length / 2];
    }

    /** Returns the indices of the points, cube by cube. */
    List<List<Integer>> patches(double sizeMetres) {
        Map<Cell, List<Integer>> patches = new LinkedHashMap<>();
        for (int n = 0; n < cloud.count(); n++) {
            patches.computeIfAbsent(Cell.of(cloud.at(n), sizeMetres), cell -> new ArrayList<>())
                    .add(n);
        }
        return List.copyOf(patches.values());
    }
}
