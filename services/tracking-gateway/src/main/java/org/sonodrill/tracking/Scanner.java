package org.sonodrill.tracking;

import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_LOST;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.ImageGeometry;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ImageOrientation;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.Vector3;

/** Follows the scanner's images, and lets through the volumes that are whole, new and in time. */
final class Scanner {
    private static final long SILENCE_NANOS = Timings.SCANNER_TIMEOUT.toNanos();

    /** More than the last, so that a replayed loop is noticed too. */
    private static final int REMEMBERED_VOLUMES = 100;

    /** Its poses are those that the tracker stamps with {@code posedNanos}. */
    record Volume(FrameStamp stamp, long posedNanos, Image image) {}

    private final DeviceName name;
    private final long budgetNanos;
    private final long trackerLagNanos;
    private final boolean isMfa;
    private final DeviceClock clock;
    private final Consumer<DropReason> drops;
    private final VolumeParts parts;
    private final SlidingWindow checksums = new SlidingWindow(REMEMBERED_VOLUMES);
    private long lastAcquiredNanos;
    private List<Vec3> steps = List.of();

    Scanner(TrackingSetup setup, DeviceClock clock, Consumer<DropReason> drops) {
        name = DeviceName.of(setup.getImageName());
        budgetNanos = setup.getFrameBudgetNs();
        trackerLagNanos = Math.max(0, -setup.getScannerStampLagNs());
        isMfa = setup.getImageOrientation() == ImageOrientation.IMAGE_ORIENTATION_MFA;
        this.clock = clock;
        this.drops = drops;
        parts = new VolumeParts(drops);
    }

    boolean sends(Image image) {
        return name.matches(image.deviceName());
    }

    Optional<Volume> accept(Image image, long nowNanos) {
        Optional<DropReason> fault = ProbeVolumes.fault(image)
                .or(() -> markedInvalid(image))
                .or(() -> isMfa ? ProbeVolumes.faultAsMfa(image.geometry()) : Optional.empty());
        fault.ifPresent(drops);
        Optional<Image> whole = fault.isPresent() ? Optional.empty() : parts.add(image);
        if (whole.isEmpty()) {
            clock.onArrival(nowNanos);
            return Optional.empty();
        }
        ImageGeometry geometry = image.geometry();
        steps = List.of(geometry.stepI(), geometry.stepJ(), geometry.stepK());
        fault = check(whole.get(), nowNanos);
        long acquiredNanos = clock.toLocal(image.timestampNanos());
        FrameStamp stamp = FrameStamp.newBuilder()
                .setAcquiredNs(acquiredNanos)
                .setReceivedNs(nowNanos)
                .setDeadlineNs(acquiredNanos + budgetNanos)
                .build();
        fault = fault.or(() -> untimely(stamp));
        if (fault.isPresent()) {
            drops.accept(fault.get());
            return Optional.empty();
        }
        lastAcquiredNanos = acquiredNanos;
        return Optional.of(new Volume(stamp, acquiredNanos + trackerLagNanos, whole.get()));
    }

    /** PlusServer places the image {@code A_B} by the transform {@code AToB}, even when that is invalid. */
    private Optional<DropReason> markedInvalid(Image image) {
        Map<String, String> fields = image.envelope().metadata();
        String placing = name.full().replace("_", "To") + "TransformStatus";
        boolean valid = fields.getOrDefault(placing, "OK").equals("OK")
                && fields.getOrDefault("ImageStatus", "OK").equals("OK");
        return valid ? Optional.empty() : Optional.of(DropReason.NOT_PLACED);
    }

    private Optional<DropReason> check(Image image, long nowNanos) {
        // A black volume has no noise by which to tell. It shows no bone either, so nothing is steered by it.
        boolean telling = !isBlack(image.voxels());
        if (telling && isRepeat(image.voxels())) {
            clock.onArrival(nowNanos);
            return Optional.of(DropReason.IMAGE_FROZEN);
        }
        return switch (clock.check(image.timestampNanos(), telling, nowNanos)) {
            case UNSET -> Optional.of(DropReason.NO_TIMESTAMP);
            case AHEAD -> Optional.of(DropReason.FROM_THE_FUTURE);
            case STEPPED -> Optional.of(DropReason.CLOCK_STEP);
            case UNSETTLED -> Optional.of(DropReason.CLOCK_UNSETTLED);
            case GOOD -> Optional.empty();
        };
    }

    private Optional<DropReason> untimely(FrameStamp stamp) {
        if (Stamps.freshness(stamp, stamp.getReceivedNs()) == Stamps.Freshness.EXPIRED) {
            return Optional.of(DropReason.EXPIRED);
        }
        return stamp.getAcquiredNs() > lastAcquiredNanos ? Optional.empty() : Optional.of(DropReason.OUT_OF_ORDER);
    }

    private static boolean isBlack(ByteBuffer voxels) {
        long bits = 0;
        while (bits == 0 && voxels.hasRemaining()) {
            bits = voxels.remaining() >= Long.BYTES ? voxels.getLong() : voxels.get();
        }
        return bits == 0;
    }

    private boolean isRepeat(ByteBuffer voxels) {
        var crc = new CRC32C();
        crc.update(voxels);
        boolean known = checksums.stream().anyMatch(earlier -> earlier == crc.getValue());
        if (!known) {
            checksums.add(crc.getValue());
        }
        return known;
    }

    Optional<Fault> fault(long nowNanos) {
        return clock.isSilent(SILENCE_NANOS, nowNanos)
                ? Optional.of(
                        new Fault(DEVICE_FAULT_KIND_IMAGE_LOST, "no volumes named " + name.full() + " are arriving"))
                : clock.fault();
    }

    /** Returns the steps along i, j and k of the latest whole image. */
    List<Vector3> steps() {
        return steps.stream().map(Messages::message).toList();
    }

    DeviceReport report() {
        return clock.report().build();
    }
}
