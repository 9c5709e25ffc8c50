package org.sonodrill.tracking;

import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_LOST;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.TrackingSetup;

/** Follows the scanner's images, and lets through the volumes that are whole, new and in time. */
final class Scanner {
    private static final long SILENCE_NANOS = Timings.SCANNER_TIMEOUT.toNanos();

    /** More than the last, so that a replayed loop is noticed too. */
    private static final int REMEMBERED_VOLUMES = 100;

    record Volume(FrameStamp stamp, Image image) {}

    private final DeviceName name;
    private final long budgetNanos;
    private final DeviceClock clock;
    private final Consumer<DropReason> drops;
    private final VolumeParts parts;
    private final SlidingWindow checksums = new SlidingWindow(REMEMBERED_VOLUMES);
    private long lastAcquiredNanos;

    Scanner(TrackingSetup setup, Consumer<DropReason> drops) {
        name = DeviceName.of(setup.getImageName());
        budgetNanos = setup.getFrameBudgetNs();
        clock = new DeviceClock("the scanner", setup.getScannerTiming());
        this.drops = drops;
        parts = new VolumeParts(drops);
    }

    boolean sends(Image image) {
        return name.matches(image.deviceName());
    }

    Optional<Volume> accept(Image image, long nowNanos) {
        Optional<DropReason> fault = ProbeVolumes.fault(image).or(() -> markedInvalid(image));
        fault.ifPresent(drops);
        Optional<Image> whole = fault.isPresent() ? Optional.empty() : parts.add(image);
        if (whole.isEmpty()) {
            clock.onArrival(nowNanos);
            return Optional.empty();
        }
        long acquiredNanos = clock.toLocal(image.timestampNanos());
        FrameStamp stamp = FrameStamp.newBuilder()
                .setAcquiredNs(acquiredNanos)
                .setReceivedNs(nowNanos)
                .setDeadlineNs(acquiredNanos + budgetNanos)
                .build();
        fault = check(whole.get(), stamp);
        if (fault.isPresent()) {
            drops.accept(fault.get());
            return Optional.empty();
        }
        lastAcquiredNanos = acquiredNanos;
        return Optional.of(new Volume(stamp, whole.get()));
    }

    /** PlusServer places the image {@code A_B} by the transform {@code AToB}, even when that is invalid. */
    private Optional<DropReason> markedInvalid(Image image) {
        Map<String, String> fields = image.envelope().metadata();
        String placing = name.full().replace("_", "To") + "TransformStatus";
        boolean valid = fields.getOrDefault(placing, "OK").equals("OK")
                && fields.getOrDefault("ImageStatus", "OK").equals("OK");
        return valid ? Optional.empty() : Optional.of(DropReason.NOT_PLACED);
    }

    private Optional<DropReason> check(Image image, FrameStamp stamp) {
        // A black volume has no noise by which to tell. It shows no bone either, so nothing is steered by it.
        boolean telling = !isBlack(image.voxels());
        if (telling && isRepeat(image.voxels())) {
            clock.onArrival(stamp.getReceivedNs());
            return Optional.of(DropReason.IMAGE_FROZEN);
        }
        return switch (clock.check(image.timestampNanos(), telling, stamp.getReceivedNs())) {
            case UNSET -> Optional.of(DropReason.NO_TIMESTAMP);
            case AHEAD -> Optional.of(DropReason.FROM_THE_FUTURE);
            case STEPPED -> Optional.of(DropReason.CLOCK_STEP);
            case GOOD -> {
                if (Stamps.freshness(stamp, stamp.getReceivedNs()) == Stamps.Freshness.EXPIRED) {
                    yield Optional.of(DropReason.EXPIRED);
                }
                yield stamp.getAcquiredNs() > lastAcquiredNanos
                        ? Optional.empty()
                        : Optional.of(DropReason.OUT_OF_ORDER);
            }
        };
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

    DeviceReport report() {
        return clock.report().build();
    }
}
