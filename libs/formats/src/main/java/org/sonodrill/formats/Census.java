package org.sonodrill.formats;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** One pass over the finite values of an image. */
final class Census {
    /** More distinct values than this are brightness, unless the file names them. TotalSegmentator has 117. */
    private static final int MAX_UNNAMED_LABELS = 150;

    private static final int MAX_NAMED_LABELS = 10_000;

    /** @param edges the outward direction of each face of the image that the label touches */
    record Label(int layer, int value, long voxels, Vec3 centroid, List<Vec3> edges) {}

    /** Weighted voxel indices. */
    private static final class Moments {
        double weight;
        double i;
        double j;
        double k;

        /** One bit for each face of the image: the low end of i, j and k, then the high. */
        int faces;

        void add(double weight, double i, int j, int k) {
            this.weight += weight;
            this.i += weight * i;
            this.j += weight * j;
            this.k += weight * k;
        }

        Vec3 centre(Grid grid) {
            return grid.pointAt(i / weight, j / weight, k / weight);
        }
    }

    long count;
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;
    double sum;

    /** Empty unless the image looks like a label map. */
    final List<Label> labels = new ArrayList<>();

    private final Grid grid;
    private final Moments intensity = new Moments();
    private final int maxLabels;
    private boolean labelled = true;

    Census(ImageFile image) {
        grid = image.grid();
        maxLabels = image.segments().isEmpty() ? MAX_UNNAMED_LABELS : MAX_NAMED_LABELS;
        for (int layer = 0; layer < image.volumeCount(); layer++) {
            Map<Integer, Moments> byValue = new TreeMap<>();
            Volume volume = image.volume(layer);
            for (int k = 0; k < grid.nk(); k++) {
                for (int j = 0; j < grid.nj(); j++) {
                    addRow(volume, j, k, byValue);
                }
            }
            for (Map.Entry<Integer, Moments> entry : byValue.entrySet()) {
                Moments moments = entry.getValue();
                labels.add(new Label(
                        layer, entry.getKey(), (long) moments.weight, moments.centre(grid), edges(moments.faces)));
            }
        }
        if (!labelled) {
            labels.clear();
        }
    }

    /** Returns the centre of the values as masses, if none is negative. */
    Optional<Vec3> centroid() {
        return min >= 0 && sum > 0 ? Optional.of(intensity.centre(grid)) : Optional.empty();
    }

    private static int faces(int index, int size) {
        return (index == 0 ? 1 : 0) | (index == size - 1 ? 8 : 0);
    }

    private List<Vec3> edges(int faces) {
        List<Vec3> steps = List.of(grid.stepI(), grid.stepJ(), grid.stepK());
        return IntStream.range(0, 6)
                .filter(face -> (faces >> face & 1) == 1)
                .mapToObj(face -> steps.get(face % 3).times(face < 3 ? -1 : 1))
                .toList();
    }

    private void addRow(Volume volume, int j, int k, Map<Integer, Moments> byValue) {
        int row = grid.offset(0, j, k);
        for (int i = 0; i < grid.ni(); i++) {
            double value = volume.at(row + i);
            if (!Double.isFinite(value)) {
                continue;
            }
            count++;
            min = value < min ? value : min;
            max = value > max ? value : max;
            if (value != 0) {
                sum += value;
                intensity.add(value, i, j, k);
                labelled = labelled && value > 0 && value == (int) value && labels.size() + byValue.size() <= maxLabels;
                if (labelled) {
                    Moments label = byValue.computeIfAbsent((int) value, absent -> new Moments());
                    label.add(1, i, j, k);
                    label.faces |= faces(i, grid.ni()) | faces(j, grid.nj()) << 1 | faces(k, grid.nk()) << 2;
                }
            }
        }
    }
}
