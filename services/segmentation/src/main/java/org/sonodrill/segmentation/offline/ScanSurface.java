package org.sonodrill.segmentation.offline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apiguardian.api.API.Status.INTERNAL;

import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.apiguardian.api.API;
import org.sonodrill.formats.scan.Scan;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/**
 * The bone that the segmentation service's core finds in every image of a recording.
 *
 * @param points for each image, at most one on each scan line
 * @param probabilities on the file's own grid
 */
@API(status = INTERNAL)
public record ScanSurface(Scan scan, List<List<Point>> points, Volume probabilities) {
    @API(status = INTERNAL)
    public record Point(int column, double row, double confidence) {}

    public static ScanSurface find(Scan scan, BoneDetector detector, PointLimits given, IntConsumer imagesDone) {
        PointLimits limits = given.orThresholdOf(detector);
        limits.check(scan);
        float[] peaks = new float[scan.width()];
        byte[] map = new byte[scan.file().grey().grid().voxelCount()];
        List<List<Point>> points = new ArrayList<>();
        var core = new SegmentationCore((slices, probabilities) -> {
            detector.detect(slices, probabilities);
            limits.mask(scan, probabilities);
            int[] offsets = scan.offsets(points.size());
            for (int n = 0; n < offsets.length; n++) {
                map[offsets[n]] = (byte) Math.round(255 * probabilities[n]);
            }
            System.arraycopy(limits.decide(scan, probabilities), 0, peaks, 0, peaks.length);
        });
        while (points.size() < scan.count()) {
            points.add(points(scan, core.segment(asVolume(scan, points.size())), peaks));
            imagesDone.accept(points.size());
        }
        return new ScanSurface(scan, points, new Volume(scan.file().grey().grid(), n -> (map[n] & 255) / 255f));
    }

    private static TrackedVolume asVolume(Scan scan, int image) {
        return TrackedVolume.newBuilder()
                .setVolume(UltrasoundVolume.newBuilder()
                        .setWidth(scan.width())
                        .setElevation(1)
                        .setDepth(scan.depth())
                        .setSpacingM(Messages.message(new Vec3(scan.acrossMetres(), 1, scan.downMetres())))
                        .setVoxels(UnsafeByteOperations.unsafeWrap(scan.pixels(image))))
                .build();
    }

    private static List<Point> points(Scan scan, BoneSurface surface, float[] peaks) {
        List<Point> points = new ArrayList<>();
        for (int n = 0; n < surface.getConfidencesCount(); n++) {
            int column = (int) Math.round(surface.getPointsM(3 * n) / scan.acrossMetres());
            points.add(
                    new Point(column, surface.getPointsM(3 * n + 2) / scan.downMetres(), Math.min(1, peaks[column])));
        }
        return points;
    }

    /** Writes a row for each point. Lengths that rest on an assumed pixel size are left out. */
    void writeTable(OutputStream out) throws IOException {
        boolean named = !scan.file().pictures().isEmpty() && scan.beam().through() == 2;
        boolean measured = scan.scale() != Scan.Scale.ASSUMED;
        boolean placed = scan.isPlaced();
        out.write(("i,j,k,confidence" + (measured ? ",across_mm,depth_mm" : "") + (placed ? ",r_mm,a_mm,s_mm" : "")
                        + (named ? ",file" : "") + "\n")
                .getBytes(UTF_8));
        for (int image = 0; image < points.size(); image++) {
            for (Point p : points.get(image)) {
                Vec3 index = scan.index(image, p.column, p.row);
                var line = new StringBuilder(numbers(index.x(), index.y(), index.z(), p.confidence));
                if (measured) {
                    line.append(',')
                            .append(numbers(p.column * scan.acrossMetres() * 1000, p.row * scan.downMetres() * 1000));
                }
                if (placed) {
                    Optional<Vec3> ras = scan.pointAt(image, p.column, p.row);
                    line.append(',')
                            .append(ras.map(at -> numbers(at.toMillimetres())).orElse(",,"));
                }
                if (named) {
                    String name =
                            String.valueOf(scan.file().pictures().get(image).getFileName());
                    line.append(",\"").append(name.replace("\"", "\"\"")).append('"');
                }
                out.write(line.append('\n').toString().getBytes(UTF_8));
            }
        }
    }

    private static String numbers(double... values) {
        List<String> texts = new ArrayList<>();
        for (double value : values) {
            texts.add(value == (int) value ? Integer.toString((int) value) : String.format(Locale.ROOT, "%.3f", value));
        }
        return String.join(",", texts);
    }
}
