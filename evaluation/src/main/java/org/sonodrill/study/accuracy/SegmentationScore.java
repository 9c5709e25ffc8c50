package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.imaging.Grid;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.segmentation.Slices;
import org.sonodrill.study.training.BoneBand;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.TrackedVolume;

/** Compares a detector's masks and surfaces with the simulator's, pooled over all the slices that it reads. */
final class SegmentationScore {
    /** A point further off counts as this far, so that an image with nothing found has a distance too. */
    private static final double FURTHEST_MM = 10;

    private final BoneDetector detector;
    private final Samples distances = new Samples();
    private int images;
    private long intersection;
    private long union;

    /** The depths, for each scan line of a volume, of the label's middle and of the first bone however steep. */
    @SuppressWarnings("ArrayRecordComponent") // Passed straight from the scanner, and never compared.
    record Truth(Grid grid, float[] labelDepths, float[] boneDepths) {}

    SegmentationScore(BoneDetector detector) {
        this.detector = detector;
    }

    void add(TrackedVolume volume, Truth truth) {
        int[] elevations = new SegmentationCore(detector).slicesRead(truth.grid.nj());
        var core = new SegmentationCore((slices, probabilities) -> {
            detector.detect(slices, probabilities);
            compareMasks(slices, probabilities, elevations, truth);
        });
        BoneSurface surface = core.segment(volume);
        for (int j : elevations) {
            Outline found = Outline.of(surface, truth.grid.pointAt(0, j, 0).y());
            addDistances(found, outline(truth.grid, truth.boneDepths, j));
            addDistances(outline(truth.grid, truth.labelDepths, j), found);
        }
        images += elevations.length;
    }

    AccuracyReport.Segmentation result() {
        return new AccuracyReport.Segmentation(
                images, union == 0 ? null : (double) intersection / union, distances.mean());
    }

    private void compareMasks(Slices slices, float[] probabilities, int[] elevations, Truth truth) {
        for (int image = 0; image < slices.count(); image++) {
            for (int row = 0; row < slices.depth(); row++) {
                double depth = truth.grid.pointAt(0, 0, row).z();
                for (int i = 0; i < slices.width(); i++) {
                    boolean labelled =
                            BoneBand.covers(truth.labelDepths[i + slices.width() * elevations[image]], depth);
                    boolean marked = probabilities[slices.offset(image, row) + i] >= 0.5;
                    intersection += labelled && marked ? 1 : 0;
                    union += labelled || marked ? 1 : 0;
                }
            }
        }
    }

    private void addDistances(Outline from, Outline to) {
        for (double distance : from.millimetresTo(to)) {
            distances.add(Math.min(FURTHEST_MM, distance));
        }
    }

    private static Outline outline(Grid grid, float[] depths, int j) {
        List<Outline.Point> points = new ArrayList<>();
        for (int i = 0; i < grid.ni(); i++) {
            float depth = depths[i + grid.ni() * j];
            if (!Float.isNaN(depth)) {
                points.add(new Outline.Point(grid.pointAt(i, j, 0).x(), depth));
            }
        }
        return new Outline(points);
    }
}
