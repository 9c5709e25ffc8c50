package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.offline.Cloud.Scan;

/**
 * Proposes poses from no start at all, by point pair features (Drost et al., CVPR 2010). Two facets have a distance and
 * three angles that no motion changes. So each pair of an anchor in the scan votes for the bone's pairs that are like
 * it, and thereby for a place of the anchor and a spin about its normal. Points that are not on this bone only add noise.
 */
final class PairVoting {
    private static final int ANGLE_BINS = 10;
    private static final int SPINS = 32;
    private static final int ANCHORS = 60;
    private static final int PEAKS_PER_ANCHOR = 6;
    private static final int MAX_SCAN_FACETS = 600;
    private static final int MAX_PAIRS = 2_500_000;
    private static final double MIN_BIN_METRES = 0.004;

    /** Pairs that are common, as on a plane, say little. Only so many of a kind get a vote. */
    private static final int MAX_ALIKE = 1000;

    /** The bin of an angle, by its cosine from −1 to 1. */
    private static final int[] BIN_OF_COSINE = IntStream.range(0, 513)
            .map(n -> Math.min(ANGLE_BINS - 1, (int) (Math.acos(n / 256.0 - 1) / Math.PI * ANGLE_BINS)))
            .toArray();

    private final BoneModel bone;
    private final double binMetres;
    private final double spanMetres;

    /** The bone's pairs, sorted by feature: those of feature f are from starts[f] on, each as facet × SPINS + spin. */
    private final int[] starts;

    private final int[] pairs;

    /** A facet's own axes, in which its normal is +z. */
    private record Anchor(Facet facet, Vec3 x, Vec3 y) {
        static Anchor of(Facet facet) {
            Vec3 x = facet.normal().perpendicular().unit();
            return new Anchor(facet, x, facet.normal().cross(x));
        }

        int spinTo(Facet other) {
            Vec3 d = other.at().minus(facet.at());
            return (int) Math.floor(Math.atan2(d.dot(y), d.dot(x)) / (2 * Math.PI) * SPINS) & (SPINS - 1);
        }

        Rotation axes() {
            return Rotation.ofAxes(x, y, facet.normal());
        }
    }

    /** @param spanMetres how far apart the facets of a pair may be */
    PairVoting(BoneModel bone, double spanMetres) {
        this.bone = bone;
        this.spanMetres = spanMetres;
        binMetres = Math.max(MIN_BIN_METRES, bone.stepMetres());
        starts = new int[((int) (spanMetres / binMetres) + 1) * ANGLE_BINS * ANGLE_BINS * ANGLE_BINS + 1];
        List<Facet> facets = bone.facets();
        int[] features = new int[MAX_PAIRS];
        int[] unsorted = new int[MAX_PAIRS];
        int count = 0;
        for (int n = 0; n < facets.size(); n++) {
            Anchor anchor = Anchor.of(facets.get(n));
            int end = count + MAX_PAIRS / facets.size();
            // The facets are in random order, so those that follow are a fair sample of the partners.
            for (int next = 1; next < facets.size() && count < end; next++) {
                Facet other = facets.get((n + next) % facets.size());
                int feature = feature(anchor.facet, other);
                if (feature >= 0) {
                    features[count] = feature;
                    unsorted[count++] = n * SPINS + anchor.spinTo(other);
                    starts[feature]++;
                }
            }
        }
        for (int feature = 1; feature < starts.length; feature++) {
            starts[feature] += starts[feature - 1];
        }
        pairs = new int[count];
        for (int n = 0; n < count; n++) {
            pairs[--starts[features[n]]] = unsorted[n];
        }
    }

    /** Returns −1 for a pair that is too short or too long. The second normal counts without its sign. */
    private int feature(Facet first, Facet second) {
        Vec3 d = second.at().minus(first.at());
        double squared = d.dot(d);
        if (squared >= spanMetres * spanMetres || squared < binMetres * binMetres) {
            return -1;
        }
        double length = Math.sqrt(squared);
        double between = first.normal().dot(second.normal());
        int feature = (int) (length / binMetres);
        feature = feature * ANGLE_BINS + bin(first.normal().dot(d) / length);
        feature = feature * ANGLE_BINS
                + bin(Math.copySign(1, between) * second.normal().dot(d) / length);
        return feature * ANGLE_BINS + bin(Math.abs(between));
    }

    private static int bin(double cosine) {
        return BIN_OF_COSINE[(int) Math.round(256 * (cosine + 1))];
    }

    /** Returns some hundreds of poses, of which a few are within a centimetre and 15° of the truth. */
    List<Pose<Patient, Scan>> starts(Cloud evened) {
        List<Facet> facets = Facet.of(evened, MIN_BIN_METRES / 2, MAX_SCAN_FACETS);
        List<Pose<Patient, Scan>> poses = new ArrayList<>();
        int[] votes = new int[bone.facets().size() * SPINS];
        int tried = 0;
        for (int n = 0; n < facets.size() && tried < 2 * ANCHORS; n++) {
            Facet facet = facets.get(n);
            for (Facet side : facet.outwards() ? List.of(facet) : List.of(facet, facet.reversed())) {
                Anchor anchor = Anchor.of(side);
                vote(anchor, facets, votes);
                peaks(votes).forEach(peak -> poses.add(pose(anchor, peak)));
                tried++;
            }
        }
        return poses;
    }

    private void vote(Anchor anchor, List<Facet> facets, int[] votes) {
        Arrays.fill(votes, 0);
        for (int n = 0; n < facets.size(); n++) {
            int feature = feature(anchor.facet, facets.get(n));
            if (feature < 0) {
                continue;
            }
            int spin = anchor.spinTo(facets.get(n));
            int stride = 1 + (starts[feature + 1] - starts[feature]) / MAX_ALIKE;
            for (int at = starts[feature] + n % stride; at < starts[feature + 1]; at += stride) {
                votes[(pairs[at] & -SPINS) | ((pairs[at] - spin) & (SPINS - 1))]++;
            }
        }
    }

    /** Returns the best spin of each of the facets that have most votes. */
    private static List<Integer> peaks(int[] votes) {
        record Peak(int index, int height) {}
        var best = new PriorityQueue<>(Comparator.comparingInt(Peak::height));
        for (int base = 0; base < votes.length; base += SPINS) {
            int top = base;
            int height = 0;
            for (int spin = 0; spin < SPINS; spin++) {
                int around = votes[base + ((spin - 1) & (SPINS - 1))]
                        + 2 * votes[base + spin]
                        + votes[base + ((spin + 1) & (SPINS - 1))];
                if (around > height) {
                    height = around;
                    top = base + spin;
                }
            }
            if (best.size() < PEAKS_PER_ANCHOR || height > best.element().height) {
                best.add(new Peak(top, height));
            }
            if (best.size() > PEAKS_PER_ANCHOR) {
                best.remove();
            }
        }
        return best.stream().map(Peak::index).toList();
    }

    private Pose<Patient, Scan> pose(Anchor inScan, int peak) {
        Anchor onBone = Anchor.of(bone.facets().get(peak / SPINS));
        Rotation spin = Rotation.exp(Vec3.Z.times(2 * Math.PI * (peak % SPINS) / SPINS));
        Rotation rotation = onBone.axes().times(spin).times(inScan.axes().inverse());
        return new Pose<>(rotation, onBone.facet.at().minus(rotation.apply(inScan.facet.at())));
    }
}
