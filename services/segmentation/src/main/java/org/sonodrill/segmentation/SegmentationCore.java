package org.sonodrill.segmentation;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Thinning;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** Turns an ultrasound volume into points on the bone's surface, at most one for each scan line. Not thread-safe. */
public final class SegmentationCore {
    private static final float SURFACE_PROBABILITY = 0.25f;

    /** The band around a peak ends where the probability has fallen to this share of it. */
    private static final float BAND_EDGE = 0.05f;

    private final BoneDetector detector;
    private byte[] pixels = new byte[0];
    private float[] probabilities = new float[0];
    private @Nullable FanLines fan;

    public SegmentationCore(BoneDetector detector) {
        this.detector = detector;
    }

    /** Returns, in rising order, the only elevation indices that {@link #segment} reads in a volume that has so many. */
    public int[] slicesRead(int elevation) {
        return Thinning.kept(elevation);
    }

    /**
     * Returns the surface, with no points if no bone shows or if the volume's voxels do not match its geometry.
     *
     * @throws DetectorUnavailableException if the detector's server gives no answer
     */
    public BoneSurface segment(TrackedVolume frame) {
        return segment(frame, List.of());
    }

    /** The same, where the detector need only look within a window of each slice that is read. See {@link DepthGate}. */
    public BoneSurface segment(TrackedVolume frame, List<DepthWindow> windows) {
        return segment(frame, windows, slices -> detector.detect(slices, probabilities));
    }

    BoneSurface segmentWithin(TrackedVolume frame, List<DepthWindow> windows, Duration realTimeLeft) {
        return segment(frame, windows, slices -> detector.detectWithin(slices, probabilities, realTimeLeft));
    }

    /** Returns what a recording needs to repeat the last call, which was for this frame and gave this surface. */
    SegmentationEvent event(TrackedVolume frame, List<DepthWindow> windows, BoneSurface surface) {
        UltrasoundVolume volume = frame.getVolume();
        SegmentationEvent.Builder event = SegmentationEvent.newBuilder()
                .setVolume(volume.toBuilder().clearVoxels())
                .setDetector(detector.description())
                .setSurface(surface);
        if (isWellFormed(volume)) {
            Arrays.stream(slicesRead(volume.getElevation())).forEach(event::addElevations);
            windows.forEach(window -> event.addFirstRows(window.firstRow()).addEndRows(window.endRow()));
            event.setPixels(ByteString.copyFrom(pixels));
        }
        return event.build();
    }

    private BoneSurface segment(TrackedVolume frame, List<DepthWindow> windows, Consumer<Slices> detection) {
        BoneSurface.Builder surface =
                BoneSurface.newBuilder().setStamp(frame.getStamp()).setTools(frame.getTools());
        UltrasoundVolume volume = frame.getVolume();
        if (isWellFormed(volume)) {
            int[] elevations = slicesRead(volume.getElevation());
            Slices slices = volume.hasFan()
                    ? fanOf(volume).straightened(gather(volume, elevations, List.of()), windows)
                    : gather(volume, elevations, windows);
            if (probabilities.length != slices.pixels().length) {
                probabilities = new float[slices.pixels().length];
            }
            detection.accept(slices);
            for (int image = 0; image < elevations.length; image++) {
                addPoints(FanLines.geometryOf(volume), slices, image, elevations[image], surface);
            }
        }
        return surface.setDetector(detector.description()).build();
    }

    private FanLines fanOf(UltrasoundVolume volume) {
        if (fan == null || !fan.isFor(volume)) {
            fan = new FanLines(volume);
        }
        return fan;
    }

    private static boolean isWellFormed(UltrasoundVolume v) {
        double smallestStep = Math.min(
                v.getSpacingM().getX(),
                Math.min(v.getSpacingM().getY(), v.getSpacingM().getZ()));
        return Math.min(v.getWidth(), Math.min(v.getElevation(), v.getDepth())) > 0
                && (double) v.getWidth() * v.getElevation() * v.getDepth()
                        == v.getVoxels().size()
                && smallestStep > 0
                && Messages.vec(v.getSpacingM()).isFinite()
                && Messages.vec(v.getOriginM()).isFinite()
                && FanLines.isSound(v);
    }

    private Slices gather(UltrasoundVolume volume, int[] elevations, List<DepthWindow> windows) {
        int width = volume.getWidth();
        int size = elevations.length * width * volume.getDepth();
        if (pixels.length != size) {
            pixels = new byte[size];
        }
        Slices slices = new Slices(
                elevations.length,
                width,
                volume.getDepth(),
                volume.getSpacingM().getX(),
                volume.getSpacingM().getZ(),
                elevations.length > 1
                        ? (elevations[1] - elevations[0]) * volume.getSpacingM().getY()
                        : 0,
                windows,
                pixels);
        ByteBuffer voxels = volume.getVoxels().asReadOnlyByteBuffer().slice();
        for (int row = 0; row < slices.depth(); row++) {
            for (int image = 0; image < elevations.length; image++) {
                int from = (row * volume.getElevation() + elevations[image]) * width;
                voxels.get(from, pixels, slices.offset(image, row), width);
            }
        }
        return slices;
    }

    /** The volume is the grid of the scan lines. */
    private void addPoints(UltrasoundVolume volume, Slices slices, int image, int elevation, BoneSurface.Builder out) {
        float[] peak = new float[slices.width()];
        // Starting at the threshold makes a new peak rare, and so the branch below predictable.
        Arrays.fill(peak, Math.nextDown(SURFACE_PROBABILITY));
        int[] peakRow = new int[slices.width()];
        for (int row = 0; row < slices.depth(); row++) {
            int start = slices.offset(image, row);
            for (int x = 0; x < peak.length; x++) {
                if (probabilities[start + x] > peak[x]) {
                    peak[x] = probabilities[start + x];
                    peakRow[x] = row;
                }
            }
        }
        Vec3 origin = Messages.vec(volume.getOriginM());
        Vec3 step = Messages.vec(volume.getSpacingM());
        ScanLines lines = FanLines.linesOf(volume);
        for (int x = 0; x < peak.length; x++) {
            if (peak[x] >= SURFACE_PROBABILITY) {
                Vec3 point = lines.pointAt(
                        origin.x() + x * step.x(),
                        origin.y() + elevation * step.y(),
                        origin.z() + middleOfBand(slices, image, x, peakRow[x]) * step.z());
                out.addPointsM((float) point.x())
                        .addPointsM((float) point.y())
                        .addPointsM((float) point.z())
                        .addConfidences(Math.min(1, peak[x]));
            }
        }
    }

    /** Returns the fractional row of the centroid of the band around a scan line's peak. */
    private double middleOfBand(Slices slices, int image, int x, int peakRow) {
        double mass = probabilities[slices.offset(image, peakRow) + x];
        double edge = BAND_EDGE * mass;
        double moment = 0;
        for (int direction = -1; direction <= 1; direction += 2) {
            for (int row = peakRow + direction; row >= 0 && row < slices.depth(); row += direction) {
                double probability = probabilities[slices.offset(image, row) + x];
                if (!(probability > edge)) {
                    break;
                }
                mass += probability;
                moment += probability * (row - peakRow);
            }
        }
        return peakRow + moment / mass;
    }
}
