package org.sonodrill.simulator.patient;

import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * A patient whose vertebrae are exactly a label map's.
 *
 * @param scanned the labels that go with the CT. Where the real ones differ, the CT's bone is removed or made up
 * @param turningLabel the target's label if it is to be kept apart, or else 0
 */
public record LabelledAnatomy(Volume ct, Volume scanned, Volume labels, int turningLabel) implements Anatomy {
    private static final double MUSCLE_HU = 40;
    private static final double CORTEX_HU = 400;

    /** A CT spreads a bone's brightness about this far beyond it. */
    private static final double BLUR_METRES = 0.002;

    private static final List<Vec3> AROUND =
            List.of(Vec3.X, Vec3.Y, Vec3.Z, Vec3.X.times(-1), Vec3.Y.times(-1), Vec3.Z.times(-1));

    /** Makes the patient who is just as they were scanned and labelled. */
    public LabelledAnatomy(Volume ct, Volume labels) {
        this(ct, labels, labels, 0);
    }

    @Override
    public double hounsfieldAt(Vec3 point) {
        double hounsfield = ct.interpolate(point);
        return scanned.equals(labels) || hounsfield <= 2 * MUSCLE_HU || isVertebra(point) || !wasNearVertebra(point)
                ? hounsfield
                : MUSCLE_HU;
    }

    @Override
    public double exactHounsfieldAt(Vec3 point) {
        boolean grown = !scanned.equals(labels) && isVertebra(point) && !wasVertebra(point);
        return grown ? Math.max(CORTEX_HU, ct.interpolate(point)) : hounsfieldAt(point);
    }

    @Override
    public boolean isVertebra(Vec3 point) {
        return labels.nearest(point, 0) > 0;
    }

    @Override
    public Volume vertebrae() {
        return new Volume(labels.grid(), n -> labels.at(n) > 0 && labels.at(n) != turningLabel ? 1 : 0);
    }

    @Override
    public Optional<Volume> target() {
        return turningLabel == 0
                ? Optional.empty()
                : Optional.of(new Volume(labels.grid(), n -> labels.at(n) == turningLabel ? 1 : 0));
    }

    @Override
    public Volume gradedLabels() {
        return labels;
    }

    @Override
    public double sliceMetres() {
        Grid grid = labels.grid();
        return Math.max(
                grid.stepI().norm(), Math.max(grid.stepJ().norm(), grid.stepK().norm()));
    }

    private boolean wasVertebra(Vec3 point) {
        return scanned.nearest(point, 0) > 0;
    }

    private boolean wasNearVertebra(Vec3 point) {
        return wasVertebra(point) || AROUND.stream().anyMatch(way -> wasVertebra(point.plus(way.times(BLUR_METRES))));
    }
}
