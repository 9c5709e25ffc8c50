package org.sonodrill.tracking;

import java.util.List;
import org.sonodrill.v1.ClockSource;
import org.sonodrill.v1.DeviceTiming;
import org.sonodrill.v1.TrackingSetup;

/** Makes the clock of each device of a setup. Those that one server stamps share an estimate of its offset. */
final class DeviceClocks {
    private final TrackingSetup setup;
    private final FreeClock ofTracker;

    DeviceClocks(TrackingSetup setup) {
        this.setup = setup;
        ofTracker = new FreeClock(setup.getTrackerTiming().getLeastLatencyNs());
        for (DeviceTiming timing :
                List.of(setup.getScannerTiming(), setup.getTrackerTiming(), setup.getForceTiming())) {
            if (timing.getClock() != ClockSource.CLOCK_SOURCE_UNSPECIFIED && timing.getClockOffsetNs() != 0) {
                throw new IllegalArgumentException("a free-running clock has no fixed clock_offset_ns");
            }
            if (timing.getClock() == ClockSource.CLOCK_SOURCE_TRACKER
                    && setup.getTrackerTiming().getClock() != ClockSource.CLOCK_SOURCE_FREE) {
                throw new IllegalArgumentException("only a tracker's clock that runs free can be shared");
            }
        }
    }

    DeviceClock marker() {
        DeviceTiming timing = setup.getTrackerTiming();
        FreeClock free = timing.getClock() == ClockSource.CLOCK_SOURCE_FREE ? ofTracker : null;
        return new DeviceClock("the tracker", timing, free, 0, setup.getFrameBudgetNs());
    }

    /** A negative lag shows that the tracker stamps late. It makes no volume younger. */
    DeviceClock scanner() {
        return clock("the scanner", setup.getScannerTiming(), Math.max(0, setup.getScannerStampLagNs()));
    }

    DeviceClock forceSensor() {
        return clock("the force sensor", setup.getForceTiming(), 0);
    }

    private DeviceClock clock(String device, DeviceTiming timing, long stampLagNanos) {
        FreeClock free = switch (timing.getClock()) {
            case CLOCK_SOURCE_FREE -> new FreeClock(timing.getLeastLatencyNs());
            case CLOCK_SOURCE_TRACKER -> ofTracker;
            default -> null;
        };
        return new DeviceClock(device, timing, free, stampLagNanos, setup.getFrameBudgetNs());
    }
}
