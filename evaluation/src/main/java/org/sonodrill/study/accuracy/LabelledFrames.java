package org.sonodrill.study.accuracy;

import com.google.protobuf.UnsafeByteOperations;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.sonodrill.files.Table;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** Real B-mode frames with their bone's surface labelled. */
public final class LabelledFrames {
    /** Bone counts as found in a frame if a stretch this wide lies this near the label. */
    private static final double FOUND_WIDTH_METRES = 0.003;

    private static final double FOUND_WITHIN_MM = 2;

    private final List<Frame> frames = new ArrayList<>();
    private final double pixelMetres;

    private record Frame(TrackedVolume image, Outline label) {}

    /**
     * Reads {@code bone_surface.csv} (timestamp, column, row) and, for each timestamp in it, {@code frames/TIMESTAMP.png}.
     *
     * @param picture reads a file as one plane of grey levels from 0 to 255
     */
    public LabelledFrames(Path folder, double pixelMetres, Function<Path, Volume> picture) {
        this.pixelMetres = pixelMetres;
        Table table = Table.read(folder.resolve("bone_surface.csv"));
        double[] stamps = table.numbers("timestamp");
        double[] columns = table.numbers("column");
        double[] rows = table.numbers("row");
        Map<Long, List<Outline.Point>> labels = new TreeMap<>();
        for (int n = 0; n < stamps.length; n++) {
            labels.computeIfAbsent((long) stamps[n], stamp -> new ArrayList<>())
                    .add(new Outline.Point(columns[n] * pixelMetres, rows[n] * pixelMetres));
        }
        labels.forEach((stamp, points) -> frames.add(new Frame(
                image(picture.apply(folder.resolve("frames").resolve(stamp + ".png"))), new Outline(points))));
    }

    AccuracyReport.Recorded score(BoneDetector detector) {
        var core = new SegmentationCore(detector);
        var distances = new Samples();
        int found = 0;
        for (Frame frame : frames) {
            double[] mm = Outline.of(core.segment(frame.image), 0).millimetresTo(frame.label);
            Arrays.stream(mm).forEach(distances::add);
            long near = Arrays.stream(mm).filter(d -> d <= FOUND_WITHIN_MM).count();
            found += near * pixelMetres >= FOUND_WIDTH_METRES ? 1 : 0;
        }
        return new AccuracyReport.Recorded(frames.size(), found, distances.quantile(0.5));
    }

    private TrackedVolume image(Volume grey) {
        byte[] pixels = new byte[grey.grid().voxelCount()];
        for (int n = 0; n < pixels.length; n++) {
            pixels[n] = (byte) (int) grey.at(n);
        }
        var volume = UltrasoundVolume.newBuilder()
                .setVoxels(UnsafeByteOperations.unsafeWrap(pixels))
                .setSpacingM(Messages.message(new Vec3(1, 1, 1).times(pixelMetres)))
                .setWidth(grey.grid().ni())
                .setDepth(grey.grid().nj())
                .setElevation(1);
        return TrackedVolume.newBuilder().setVolume(volume).build();
    }
}
