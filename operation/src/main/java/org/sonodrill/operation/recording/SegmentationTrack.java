package org.sonodrill.operation.recording;

import com.google.protobuf.UnsafeByteOperations;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.DepthWindow;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/**
 * Segments again each frame whose slices were kept. A network's last bits depend on the processor, so this alone
 * allows a tolerance; registration is then given the recorded surface.
 */
final class SegmentationTrack {
    private static final double TOLERANCE_METRES = 1e-5;

    /** A point whose probability lies at the threshold may come or go. */
    private static final int MOST_STRAY_POINTS = 4;

    /** Far more than a message could have carried. */
    private static final double MOST_VOXELS = 1 << 28;

    private final BoneDetector detector;
    private final SegmentationCore core;
    private final Handover surfaces;
    private final Consumer<String> notes;
    private long segmented;

    SegmentationTrack(BoneDetector detector, Handover surfaces, Consumer<String> notes) {
        this.detector = detector;
        this.surfaces = surfaces;
        this.notes = notes;
        core = new SegmentationCore(detector);
    }

    long segmented() {
        return segmented;
    }

    Optional<String> play(SegmentationEvent event) {
        if (!event.hasSurface()) {
            return Optional.empty();
        }
        BoneSurface recorded = event.getSurface();
        return segmentAgain(event)
                .map(found -> "frame " + recorded.getStamp().getSequence() + ": " + found)
                .or(() -> surfaces.given(recorded.getStamp(), recorded));
    }

    private Optional<String> segmentAgain(SegmentationEvent event) {
        if (event.getPixels().isEmpty()) {
            return Optional.empty();
        }
        if (!event.getDetector().equals(detector.description())) {
            notes.accept("No image was segmented again: the operation used the detector '" + event.getDetector()
                    + "', and this is '" + detector.description()
                    + "'. Choose it with --detector, --model or --triton.");
            return Optional.empty();
        }
        int[] read = core.slicesRead(checked(event).getElevation());
        if (!Arrays.stream(read).boxed().toList().equals(event.getElevationsList())) {
            notes.accept("No image was segmented again: this release reads other slices than the recording holds.");
            return Optional.empty();
        }
        List<Vec3> recorded = Shapes.points(event.getSurface());
        List<Vec3> replayed = Shapes.points(core.segment(volume(event), windows(event)));
        long strays = strays(recorded, replayed) + strays(replayed, recorded);
        if (strays > MOST_STRAY_POINTS) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "the surface has %d points in the recording and %d in the replay, of which %d have no match within %.2f mm",
                    recorded.size(),
                    replayed.size(),
                    strays,
                    TOLERANCE_METRES * 1000));
        }
        segmented++;
        return Optional.empty();
    }

    private static long strays(List<Vec3> points, List<Vec3> others) {
        return points.stream()
                .filter(point -> others.stream().noneMatch(other -> other.distanceTo(point) <= TOLERANCE_METRES))
                .count();
    }

    private static UltrasoundVolume checked(SegmentationEvent event) {
        UltrasoundVolume v = event.getVolume();
        double slice = (double) v.getWidth() * v.getDepth();
        if (Math.min(v.getWidth(), v.getElevation()) < 1
                || slice * v.getElevation() > MOST_VOXELS
                || slice * event.getElevationsCount() != event.getPixels().size()) {
            throw new IllegalArgumentException("the pixels do not match the volume's size");
        }
        return v;
    }

    private static List<DepthWindow> windows(SegmentationEvent event) {
        if (event.getFirstRowsCount() != event.getEndRowsCount()) {
            throw new IllegalArgumentException("the windows' first and last rows do not pair up");
        }
        return IntStream.range(0, event.getFirstRowsCount())
                .mapToObj(n -> new DepthWindow(event.getFirstRows(n), event.getEndRows(n)))
                .toList();
    }

    /** The slices that segmentation does not read stay black. */
    private static TrackedVolume volume(SegmentationEvent event) {
        UltrasoundVolume v = event.getVolume();
        byte[] pixels = event.getPixels().toByteArray();
        byte[] voxels = new byte[v.getWidth() * v.getElevation() * v.getDepth()];
        for (int slice = 0; slice < event.getElevationsCount(); slice++) {
            for (int row = 0; row < v.getDepth(); row++) {
                int to = (row * v.getElevation() + event.getElevations(slice)) * v.getWidth();
                System.arraycopy(pixels, (slice * v.getDepth() + row) * v.getWidth(), voxels, to, v.getWidth());
            }
        }
        return TrackedVolume.newBuilder()
                .setVolume(v.toBuilder().setVoxels(UnsafeByteOperations.unsafeWrap(voxels)))
                .build();
    }
}
