package org.sonodrill.segmentation;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.messages.Thinning;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.Vector3;

/**
 * Where to look in the next frame of a stream: in each slice, around the bone that the last whole frame showed. Every
 * tenth frame is read whole, and so is the one after a frame that has lost bone or has it near a window's edge.
 *
 * @param geometry of the scan lines of the frame that the windows were taken from, without its voxels
 * @param windows one for each slice that is read; none if the next frame is read whole
 * @param wholePoints how many points that frame gave
 * @param framesLeft before the next whole one
 */
@API(status = INTERNAL)
public record DepthGate(UltrasoundVolume geometry, List<DepthWindow> windows, int wholePoints, int framesLeft) {
    public static final DepthGate OPEN = new DepthGate(UltrasoundVolume.getDefaultInstance(), List.of(), 0, 0);

    private static final int FRAMES_BETWEEN_WHOLE = 9;

    /** Room for a breath, and below it for enough of the shadow to tell bone from fascia. */
    private static final double ABOVE_METRES = 0.005;

    private static final double BELOW_METRES = 0.009;

    private static final float SURE = 0.5f;

    /** So many of a slice's shallowest and deepest points may be strays, and do not widen its window. */
    private static final int STRAYS = 3;

    /** With fewer points, a slice says too little of where bone can be, and is read whole. */
    private static final int FEWEST_POINTS = 15;

    private static final double KEPT_SHARE = 0.85;
    private static final double EDGE_METRES = 0.0015;
    private static final double SHARE_AT_EDGES = 0.02;

    public DepthGate {
        windows = List.copyOf(windows);
    }

    /** Returns the windows for a volume; none, if it is not like the one that they were taken from. */
    public List<DepthWindow> windowsFor(UltrasoundVolume volume) {
        return FanLines.isSound(volume) && geometry.equals(FanLines.geometryOf(volume)) ? windows : List.of();
    }

    /** Returns the gate for the frame after one that was read through this gate, and gave a surface. */
    public DepthGate after(UltrasoundVolume volume, BoneSurface surface) {
        int points = surface.getConfidencesCount();
        if (points == 0) {
            return OPEN;
        }
        UltrasoundVolume lines = FanLines.geometryOf(volume);
        List<double[]> rows = rowsBySlice(lines, surface);
        if (windowsFor(volume).isEmpty()) {
            List<DepthWindow> around =
                    rows.stream().map(slice -> around(slice, lines)).toList();
            return new DepthGate(lines, around, points, FRAMES_BETWEEN_WHOLE);
        }
        boolean moved = points < KEPT_SHARE * wholePoints || atEdges(rows) > SHARE_AT_EDGES * points;
        return moved || framesLeft <= 1 ? OPEN : new DepthGate(geometry, windows, wholePoints, framesLeft - 1);
    }

    private long atEdges(List<double[]> rows) {
        double edge = EDGE_METRES / geometry.getSpacingM().getZ();
        long count = 0;
        for (int slice = 0; slice < windows.size(); slice++) {
            DepthWindow window = windows.get(slice);
            double top = window.firstRow() > 0 ? window.firstRow() + edge : 0;
            double bottom = window.endRow() < geometry.getDepth() ? window.endRow() - edge : geometry.getDepth();
            count += Arrays.stream(rows.get(slice))
                    .filter(row -> row < top || row > bottom)
                    .count();
        }
        return count;
    }

    private static DepthWindow around(double[] sortedRows, UltrasoundVolume volume) {
        int depth = volume.getDepth();
        if (sortedRows.length < FEWEST_POINTS) {
            return new DepthWindow(0, depth);
        }
        double step = volume.getSpacingM().getZ();
        int first = (int) Math.max(0, sortedRows[STRAYS] - ABOVE_METRES / step);
        int end = (int) Math.min(depth, sortedRows[sortedRows.length - 1 - STRAYS] + BELOW_METRES / step + 1);
        return new DepthWindow(first, end);
    }

    /** Returns, for each slice that is read, the rows of its sure points in rising order. */
    private static List<double[]> rowsBySlice(UltrasoundVolume volume, BoneSurface surface) {
        Map<Long, DoubleStream.Builder> byElevation = new LinkedHashMap<>();
        for (long elevation : Thinning.kept(volume.getElevation())) {
            byElevation.put(elevation, DoubleStream.builder());
        }
        Vector3 origin = volume.getOriginM();
        Vector3 step = volume.getSpacingM();
        ScanLines lines = FanLines.linesOf(volume);
        for (int n = 0; n < surface.getConfidencesCount(); n++) {
            DoubleStream.Builder slice =
                    byElevation.get(Math.round((surface.getPointsM(3 * n + 1) - origin.getY()) / step.getY()));
            Vec3 point = new Vec3(surface.getPointsM(3 * n), 0, surface.getPointsM(3 * n + 2));
            double row = (lines.coordinatesOf(point).z() - origin.getZ()) / step.getZ();
            if (slice != null && surface.getConfidences(n) >= SURE && row > -1 && row < volume.getDepth()) {
                slice.add(row);
            }
        }
        return byElevation.values().stream()
                .map(slice -> slice.build().sorted().toArray())
                .toList();
    }
}
