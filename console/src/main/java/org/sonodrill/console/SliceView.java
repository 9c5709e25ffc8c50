package org.sonodrill.console;

import static org.sonodrill.console.Pictures.millimetres;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Contour;
import org.sonodrill.imaging.Cut;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.UltrasoundVolume;

/** One slice of a volume, with the surface found in that very volume and the CT as fitted to it. Not thread-safe. */
final class SliceView {
    private static final double OUTLINE_CELL_METRES = 0.001;
    private static final Vec3 INTO_BONE = Vec3.ofMillimetres(0, 0, 1.5);
    private static final int WEIGHT_OF_TARGET = 10;

    private final Chart chart;
    private int shown = -1;

    SliceView(Chart chart) {
        this.chart = chart;
    }

    ObjectNode of(UltrasoundVolume volume, @Nullable BoneSurface surface, @Nullable Measurement measurement) {
        List<Vec3> points = new ArrayList<>();
        for (int n = 0; surface != null && n + 2 < surface.getPointsMCount(); n += 3) {
            points.add(new Vec3(surface.getPointsM(n), surface.getPointsM(n + 1), surface.getPointsM(n + 2)));
        }
        Pose<Frame.Patient, Frame.Probe> patientFromProbe = measurement != null && measurement.hasAccepted()
                ? Messages.pose(measurement.getAccepted().getPatientFromProbe())
                : null;
        choose(volume, points, patientFromProbe);

        Vec3 spacing = Messages.vec(volume.getSpacingM());
        Vec3 corner = Messages.vec(volume.getOriginM())
                .plus(new Vec3(-spacing.x() / 2, shown * spacing.y(), -spacing.z() / 2));
        double width = volume.getWidth() * spacing.x();
        double depth = volume.getDepth() * spacing.z();
        ObjectNode picture = Pictures.of(
                volume.getWidth(),
                volume.getDepth(),
                pixels(volume),
                1000 * corner.x(),
                1000 * corner.z(),
                1000 * width,
                1000 * depth);
        picture.put("slice", shown + 1).put("slices", volume.getElevation());
        ArrayNode found = picture.putArray("found");
        points.stream()
                .filter(point -> sliceOf(point, volume) == shown)
                .forEach(point -> found.add(millimetres(point.x())).add(millimetres(point.z())));
        if (patientFromProbe != null) {
            addFit(picture, corner, width, depth, patientFromProbe);
        }
        return picture;
    }

    private void addFit(
            ObjectNode picture,
            Vec3 corner,
            double width,
            double depth,
            Pose<Frame.Patient, Frame.Probe> patientFromProbe) {
        int columns = Math.max(1, (int) (width / OUTLINE_CELL_METRES));
        int rows = Math.max(1, (int) (depth / OUTLINE_CELL_METRES));
        Vec3 centre = corner.plus(new Vec3(columns, 0, rows).times(OUTLINE_CELL_METRES / 2));
        var cut = new Cut(centre, Vec3.X, Vec3.Z.times(-1), columns, rows, OUTLINE_CELL_METRES);
        Pictures.outline(
                picture,
                "target",
                Contour.of(cut, 1, chart.labels(), label -> label == chart.targetLabel(), patientFromProbe::apply),
                OUTLINE_CELL_METRES);
        Pictures.compass(picture, patientFromProbe.rotate(cut.right()), patientFromProbe.rotate(cut.up()));
    }

    /** Takes the slice that shows most of the target, but stays with the last while it shows half as much. */
    private void choose(
            UltrasoundVolume volume, List<Vec3> points, @Nullable Pose<Frame.Patient, Frame.Probe> patientFromProbe) {
        int[] scores = new int[volume.getElevation()];
        int best = scores.length / 2;
        for (Vec3 point : points) {
            boolean onTarget = patientFromProbe != null
                    && chart.labels().nearest(patientFromProbe.apply(point.plus(INTO_BONE)), 0) == chart.targetLabel();
            int slice = sliceOf(point, volume);
            scores[slice] += onTarget ? WEIGHT_OF_TARGET : 1;
            best = scores[slice] > scores[best] ? slice : best;
        }
        if (shown < 0 || shown >= scores.length || 2 * scores[shown] < scores[best]) {
            shown = best;
        }
    }

    private static int sliceOf(Vec3 point, UltrasoundVolume volume) {
        double index =
                (point.y() - volume.getOriginM().getY()) / volume.getSpacingM().getY();
        return (int) Math.max(0, Math.min(volume.getElevation() - 1, Math.round(index)));
    }

    private byte[] pixels(UltrasoundVolume volume) {
        int width = volume.getWidth();
        byte[] grey = new byte[width * volume.getDepth()];
        for (int row = 0; row < volume.getDepth(); row++) {
            int start = (row * volume.getElevation() + shown) * width;
            volume.getVoxels().substring(start, start + width).copyTo(grey, row * width);
        }
        return grey;
    }
}
