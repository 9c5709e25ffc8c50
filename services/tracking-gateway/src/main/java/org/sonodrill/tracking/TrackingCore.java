package org.sonodrill.tracking;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.Wrench;

/**
 * Stamps each volume with the tools' poses at its instant, and joins force and torque. It has no threads and is for
 * one at a time: the consumers are called from within {@link #accept}.
 */
public final class TrackingCore {
    private final Clock clock;
    private final Consumer<TrackedVolume> volumes;
    private final Consumer<Wrench> wrenches;
    private final Consumer<Drop> drops;
    private final Map<String, Long> dropped = new TreeMap<>();
    private @Nullable Devices devices;

    public TrackingCore(Clock clock, Consumer<TrackedVolume> volumes, Consumer<Wrench> wrenches) {
        this(clock, volumes, wrenches, drop -> {});
    }

    TrackingCore(Clock clock, Consumer<TrackedVolume> volumes, Consumer<Wrench> wrenches, Consumer<Drop> drops) {
        this.clock = clock;
        this.volumes = volumes;
        this.wrenches = wrenches;
        this.drops = drops;
    }

    /** Forgets the last operation and sets up the next. A bad setup throws IllegalArgumentException and changes nothing. */
    public void prepare(TrackingSetup setup) {
        devices = new Devices(
                setup, volumes, wrenches, drops.andThen(drop -> dropped.merge(drop.label(), 1L, Long::sum)));
        dropped.clear();
    }

    /** Takes a message as it arrives. Until {@link #prepare} has been called, all are ignored. */
    public void accept(IgtlMessage message) {
        if (devices != null) {
            devices.accept(message, clock.nowNanos());
        }
    }

    /** Says why volumes are not coming out, in words for the operator. It is empty while they are. */
    public String problem() {
        return devices == null ? "no operation has been prepared" : devices.problem(clock.nowNanos());
    }

    /** Returns how many volumes have been dropped since {@link #prepare}, by reason. */
    public Map<String, Long> dropped() {
        return Collections.unmodifiableMap(new TreeMap<>(dropped));
    }
}
