package org.sonodrill.segmentation;

import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.UltrasoundVolume;

/** Undoes a convex probe's scan conversion, so that a detector meets shadows that run straight down. */
final class FanLines {
    /** About 0.4 mm apart at the bone, and a whole number of a network's tiles. */
    private static final int LINES = 224;

    private final UltrasoundVolume picture;
    private final UltrasoundVolume geometry;

    /** For each sample of each line, its column and row in the picture. */
    private final float[] columns;

    private final float[] rows;

    /** The volume's voxels are not read. */
    FanLines(UltrasoundVolume volume) {
        picture = volume.toBuilder().clearVoxels().build();
        geometry = geometryOf(volume);
        ScanLines lines = linesOf(volume);
        Vec3 first = Messages.vec(geometry.getOriginM());
        Vec3 step = Messages.vec(geometry.getSpacingM());
        columns = new float[LINES * geometry.getDepth()];
        rows = new float[columns.length];
        for (int n = 0; n < columns.length; n++) {
            int sample = n / LINES;
            Vec3 point = lines.pointAt(first.x() + n % LINES * step.x(), 0, first.z() + sample * step.z())
                    .minus(Messages.vec(volume.getOriginM()));
            columns[n] = within(point.x() / volume.getSpacingM().getX(), volume.getWidth());
            rows[n] = within(point.z() / volume.getSpacingM().getZ(), volume.getDepth());
        }
    }

    /** Says whether a volume has no fan, or one that could be a probe's and has lines within the picture. */
    static boolean isSound(UltrasoundVolume volume) {
        double arc = volume.getFan().getFaceArcM();
        double radius = volume.getFan().getFaceRadiusM();
        return !volume.hasFan()
                || (arc > 0
                        && arc < 2 * radius
                        && radius < 1
                        && volume.getWidth() > 1
                        && geometryOf(volume).getDepth() > 1);
    }

    static ScanLines linesOf(UltrasoundVolume volume) {
        return volume.hasFan() ? new ScanLines(volume.getFan().getFaceRadiusM()) : ScanLines.PARALLEL;
    }

    /** Returns, without voxels, the grid of a volume's scan lines in line coordinates. Without a fan that is its own. */
    static UltrasoundVolume geometryOf(UltrasoundVolume volume) {
        UltrasoundVolume.Builder grid = volume.toBuilder().clearVoxels();
        if (volume.hasFan()) {
            // The outermost pixels of a fan are blended with the black beside it.
            double half = volume.getFan().getFaceArcM() / 2;
            double inner = half - Math.min(half / 2, volume.getSpacingM().getX());
            double radius = volume.getFan().getFaceRadiusM();
            double top = volume.getOriginM().getZ();
            double step = volume.getSpacingM().getZ();
            // The picture's top cuts the outermost lines, and its bottom the middle one.
            double start = Math.max(
                            0,
                            (top + radius) / linesOf(volume).directionAt(half).z() - radius)
                    + step;
            grid.setWidth(LINES).setDepth((int) Math.max(0, volume.getDepth() - 1 - (start - top) / step));
            grid.getOriginMBuilder().setX(-inner).setZ(start);
            grid.getSpacingMBuilder().setX(2 * inner / (LINES - 1));
        }
        return grid.build();
    }

    boolean isFor(UltrasoundVolume volume) {
        return picture.equals(volume.toBuilder().clearVoxels().build());
    }

    /** Returns the lines of some slices. A detector is told that their pixels are square, so that it resamples no more. */
    Slices straightened(Slices fans, List<DepthWindow> windows) {
        byte[] from = fans.pixels();
        byte[] to = new byte[fans.count() * columns.length];
        for (int image = 0; image < fans.count(); image++) {
            for (int n = 0; n < columns.length; n++) {
                int at = fans.offset(image, (int) rows[n]) + (int) columns[n];
                float across = columns[n] - (int) columns[n];
                float upper = between(from, at, across);
                float lower = between(from, at + fans.width(), across);
                to[image * columns.length + n] =
                        (byte) (int) (upper + (lower - upper) * (rows[n] - (int) rows[n]) + 0.5f);
            }
        }
        double step = fans.depthStepMetres();
        return new Slices(
                fans.count(), LINES, geometry.getDepth(), step, step, fans.elevationStepMetres(), windows, to);
    }

    private static float between(byte[] pixels, int at, float share) {
        return (pixels[at] & 255) * (1 - share) + (pixels[at + 1] & 255) * share;
    }

    /** Leaves room for the pixel after. */
    private static float within(double index, int count) {
        return Math.max(0, Math.min(Math.nextDown(count - 1f), (float) index));
    }
}
