package org.sonodrill.tracking;

import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_FORCE_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_LINK_LOST;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceFaults;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.Wrench;

/**
 * Stamps each volume with the tools' poses at its instant, and joins force and torque. It has no threads and is for
 * one at a time: the consumers are called from within {@link #accept}.
 */
public final class TrackingCore {
    private final Clock clock;
    private final Consumer<TrackedVolume> volumes;
    private final Consumer<Wrench> wrenches;
    private final Consumer<DropReason> drops;
    private final Supplier<List<String>> lostLinks;
    private final ActiveFaults active = new ActiveFaults();
    private final Map<String, Long> dropped = new TreeMap<>();
    private Consumer<MarkerSample> markers = sample -> {};
    private @Nullable Devices devices;

    public TrackingCore(Clock clock, Consumer<TrackedVolume> volumes, Consumer<Wrench> wrenches) {
        this(clock, volumes, wrenches, drop -> {}, List::of);
    }

    TrackingCore(
            Clock clock,
            Consumer<TrackedVolume> volumes,
            Consumer<Wrench> wrenches,
            Consumer<DropReason> drops,
            Supplier<List<String>> lostLinks) {
        this.clock = clock;
        this.volumes = volumes;
        this.wrenches = wrenches;
        this.drops = drops;
        this.lostLinks = lostLinks;
    }

    /** Adds a consumer of every pose that the tracker measures of a tool's marker. */
    public void watchMarkers(Consumer<MarkerSample> consumer) {
        markers = markers.andThen(consumer);
    }

    /** Forgets the last operation and sets up the next. A bad setup throws IllegalArgumentException and changes nothing. */
    public void prepare(TrackingSetup setup) {
        devices = new Devices(
                setup,
                volumes,
                wrenches,
                sample -> markers.accept(sample),
                drops.andThen(drop -> dropped.merge(drop.label(), 1L, Long::sum)));
        dropped.clear();
    }

    /** Takes a message as it arrives. Until {@link #prepare} has been called, all are ignored. */
    public void accept(IgtlMessage message) {
        if (devices != null) {
            devices.accept(message, clock.nowNanos());
        }
    }

    /** Returns what is wrong with the devices now. Silence is a fault too, so ask often. */
    public DeviceFaults faults() {
        long nowNanos = clock.nowNanos();
        Stream<Fault> links = lostLinks.get().stream().map(words -> new Fault(DEVICE_FAULT_KIND_LINK_LOST, words));
        Stream<Fault> others = devices == null
                ? Stream.of(new Fault(DEVICE_FAULT_KIND_IMAGE_LOST, "tracking-gateway has not been prepared"))
                : devices.faults(nowNanos);
        return active.update(Stream.concat(links, others), nowNanos);
    }

    /** Says why volumes are not coming out, in words for the operator. It is empty while they are. */
    public String problem() {
        return status().getProblem();
    }

    /** Returns what GetStatus answers. */
    public TrackingStatus status() {
        List<DeviceFault> faults = faults().getFaultsList();
        TrackingStatus.Builder status =
                devices == null ? TrackingStatus.newBuilder() : devices.report(clock.nowNanos());
        List<String> unused = status.getUnusedNamesList();
        String hint = unused.isEmpty() ? "" : " (received but not used: " + String.join(", ", unused) + ")";
        faults.stream()
                .filter(fault -> fault.getKind() != DEVICE_FAULT_KIND_FORCE_LOST)
                .findFirst()
                .ifPresent(fault -> status.setProblem(fault.getReason() + hint));
        return status.addAllFaults(faults).putAllDropped(dropped).build();
    }

    /** Returns how many volumes have been dropped since {@link #prepare}, by reason. */
    public Map<String, Long> dropped() {
        return Collections.unmodifiableMap(new TreeMap<>(dropped));
    }
}
