package org.sonodrill.simulator.patient;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;

/** A case's vertebrae, one by one, as they lay in the CT. It depends on no seed, so the last one is remembered. */
public final class ScannedSpine {
    /** Neither probe nor drill reaches a neighbour further than this from the screw's entry, along any axis. */
    private static final double REACH_METRES = 0.065;

    private static final double MARGIN_METRES = 0.003;
    static final double TARGET_SPACING_METRES = 0.0005;
    static final double NEIGHBOUR_SPACING_METRES = 0.00075;

    private static volatile SoftReference<ScannedSpine> last = new SoftReference<>(null);

    /** A vertebra, with the corners of the box round all of it that matters. */
    record Vertebra(int label, Vec3 centroid, Vec3 low, Vec3 high, double spacingMetres) {}

    private final Volume labels;
    private final int targetLabel;
    private final Vec3 entry;
    private final List<Vertebra> vertebrae = new ArrayList<>();
    private final Map<Integer, DistanceField> distances = new TreeMap<>();

    public static ScannedSpine of(Volume labels, int targetLabel, Vec3 entry) {
        ScannedSpine spine = last.get();
        if (spine == null
                || !spine.labels.equals(labels)
                || spine.targetLabel != targetLabel
                || !spine.entry.equals(entry)) {
            spine = new ScannedSpine(labels, targetLabel, entry);
            last = new SoftReference<>(spine);
        }
        return spine;
    }

    private ScannedSpine(Volume labels, int targetLabel, Vec3 entry) {
        this.labels = labels;
        this.targetLabel = targetLabel;
        this.entry = entry;
        Map<Integer, Extent> extents = new TreeMap<>();
        Grid grid = labels.grid();
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    int label = (int) labels.at(i, j, k);
                    if (label > 0) {
                        extents.computeIfAbsent(label, unseen -> new Extent()).add(i, j, k);
                    }
                }
            }
        }
        extents.forEach(this::add);
        vertebrae.sort(Comparator.comparingDouble(vertebra -> vertebra.centroid.z()));
    }

    private void add(int label, Extent extent) {
        Vec3[] corners = extent.box.grownBy(1).corners(labels.grid());
        Vec3 low = corners[0];
        Vec3 high = corners[0];
        for (Vec3 corner : corners) {
            low = Corners.lowest(low, corner.minus(Corners.cube(MARGIN_METRES)));
            high = Corners.highest(high, corner.plus(Corners.cube(MARGIN_METRES)));
        }
        if (label != targetLabel) {
            low = Corners.highest(low, entry.minus(Corners.cube(REACH_METRES)));
            high = Corners.lowest(high, entry.plus(Corners.cube(REACH_METRES)));
        }
        if (low.x() < high.x() && low.y() < high.y() && low.z() < high.z()) {
            Vec3 mean = extent.sum.times(1.0 / extent.count);
            vertebrae.add(new Vertebra(
                    label,
                    labels.grid().pointAt(mean.x(), mean.y(), mean.z()),
                    low,
                    high,
                    label == targetLabel ? TARGET_SPACING_METRES : NEIGHBOUR_SPACING_METRES));
        }
    }

    /** Returns those within reach, the most caudal first. */
    List<Vertebra> vertebrae() {
        return List.copyOf(vertebrae);
    }

    Vertebra target() {
        return vertebrae.stream()
                .filter(vertebra -> vertebra.label == targetLabel)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("no voxel has the target's label, " + targetLabel));
    }

    public Vec3 targetCentroid() {
        return target().centroid;
    }

    Volume labels() {
        return labels;
    }

    Vec3 entry() {
        return entry;
    }

    synchronized DistanceField distanceTo(Vertebra vertebra) {
        return distances.computeIfAbsent(
                vertebra.label,
                label -> DistanceField.of(
                        labels, value -> value == label, vertebra.low, vertebra.high, vertebra.spacingMetres));
    }

    private static final class Extent {
        private VoxelBox box = new VoxelBox(0, 0, 0, -1, -1, -1);
        private Vec3 sum = Vec3.ZERO;
        private int count;

        void add(int i, int j, int k) {
            box = count++ == 0 ? new VoxelBox(i, j, k, i, j, k) : box.including(i, j, k);
            sum = sum.plus(new Vec3(i, j, k));
        }
    }
}
