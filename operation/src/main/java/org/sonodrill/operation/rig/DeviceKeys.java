package org.sonodrill.operation.rig;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.Timings;
import org.sonodrill.v1.ClockSource;
import org.sonodrill.v1.DeviceTiming;
import org.sonodrill.v1.ImageOrientation;
import org.sonodrill.v1.TrackingSetup;

/** Gives their meaning to the rig file's keys for a server's habits: its clock, its stamps, its voxels and its frame. */
final class DeviceKeys {
    /** The oldest that a volume may be on arrival, for the controller to steer by it. */
    static final long MAX_LATENCY_MILLIS =
            Timings.MAX_LATENCY.minus(Timings.SERVICES_LATENCY).toMillis();

    private static final double MAX_STAMP_LAG_MILLIS = 1000;

    private DeviceKeys() {}

    /** Notes the scanner's lag, if it has been measured. A frame lives long enough to be seen, even if not steered by. */
    static void stampLag(@Nullable Double millis, TrackingSetup.Builder setup, Entries entries) {
        if (millis != null) {
            long nanos = Math.round(
                    1e6 * entries.number("scanner.stamp_lag_ms", millis, -MAX_STAMP_LAG_MILLIS, MAX_STAMP_LAG_MILLIS));
            long least = Math.abs(nanos) + Timings.DEADLINE_MARGIN.toNanos();
            setup.setScannerStampLagNs(nanos).setFrameBudgetNs(Math.max(setup.getFrameBudgetNs(), least));
        }
    }

    /**
     * Returns the latency to steer by. A volume comes its lag after the poses of its instant or, if that is negative,
     * waits as long for them.
     */
    static double latencyMillis(double statedMillis, @Nullable Double stampLagMillis, @Nullable Double trackerMillis) {
        double least =
                stampLagMillis == null ? 0 : Math.abs(stampLagMillis) + Objects.requireNonNullElse(trackerMillis, 0.0);
        return least > statedMillis ? Math.min(least, (double) MAX_LATENCY_MILLIS) : statedMillis;
    }

    static void orientation(@Nullable String typed, TrackingSetup.Builder setup, Entries entries) {
        if (typed == null) {
            return;
        }
        if (!typed.strip().equalsIgnoreCase("MFA")) {
            entries.fault(
                    "scanner.orientation", "must be MFA, as PlusServer sends, or be left out, but is '" + typed + "'.");
        }
        setup.setImageOrientation(ImageOrientation.IMAGE_ORIENTATION_MFA);
    }

    static void reference(@Nullable String name, TrackingSetup.Builder setup, Entries entries) {
        if (name != null) {
            setup.setReferenceMarkerName(entries.name("tracker.reference", name));
        }
    }

    static void truthMarker(@Nullable String name, TrackingSetup.Builder setup, Entries entries) {
        if (name != null) {
            setup.setTruthMarkerName(entries.name("tracker.truth_marker", name));
        }
    }

    /** Sets the clock of the device under a key. The tracker's must have been set first. */
    static void clock(
            String device,
            @Nullable String typed,
            DeviceTiming.Builder timing,
            DeviceTiming ofTracker,
            Entries entries) {
        String key = device + ".clock";
        boolean isTracker = device.equals("tracker");
        String word = typed == null ? "synchronised" : typed.strip().toLowerCase(Locale.ROOT);
        if (word.equals("free")) {
            timing.setClock(ClockSource.CLOCK_SOURCE_FREE);
        } else if (word.equals("tracker") && !isTracker) {
            timing.setClock(ClockSource.CLOCK_SOURCE_TRACKER);
            if (ofTracker.getClock() != ClockSource.CLOCK_SOURCE_FREE) {
                entries.fault(key, "is the tracker's, so it needs 'clock: free' under 'tracker'.");
            }
        } else if (!word.matches("synchroni[sz]ed")) {
            String words = isTracker ? "synchronised or free" : "synchronised, free or tracker";
            entries.fault(key, "must be " + words + ", but is '" + typed + "'.");
        }
        if (timing.getClock() != ClockSource.CLOCK_SOURCE_UNSPECIFIED && timing.getClockOffsetNs() != 0) {
            entries.fault(key, "runs free, so its offset is estimated. Leave clock_offset_ms out.");
        }
    }
}
