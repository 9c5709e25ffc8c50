package org.sonodrill.operation.run;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Subscription;
import org.sonodrill.study.report.Sample;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationGrpc.RegistrationStub;
import org.sonodrill.v1.SegmentationGrpc.SegmentationStub;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc.TrackingGatewayStub;

/** Listens in on three stages until it has seen the same frame leave each, to show in the report. */
final class FrameCatcher {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final Duration POLL = Duration.ofMillis(10);

    private FrameCatcher() {}

    static Optional<Sample> catchOne(
            TrackingGatewayStub tracking, SegmentationStub segmentation, RegistrationStub registration, LiveClock clock)
            throws InterruptedException {
        Map<Long, TrackedVolume> volumes = new ConcurrentHashMap<>();
        Map<Long, BoneSurface> surfaces = new ConcurrentHashMap<>();
        Map<Long, Measurement> measurements = new ConcurrentHashMap<>();
        long giveUpNanos = clock.nowNanos() + TIMEOUT.toNanos();
        try (var unusedFirst = Subscription.<TrackedVolume>to(
                        tracking::watchVolumes, v -> volumes.put(v.getStamp().getSequence(), v));
                var unusedSecond = Subscription.<BoneSurface>to(
                        segmentation::watchSurfaces,
                        s -> surfaces.put(s.getStamp().getSequence(), s));
                var unusedThird = Subscription.<Measurement>to(
                        registration::watchMeasurements,
                        m -> measurements.put(m.getStamp().getSequence(), m))) {
            while (clock.nowNanos() < giveUpNanos) {
                clock.sleepUntil(clock.nowNanos() + POLL.toNanos());
                for (Map.Entry<Long, Measurement> entry : measurements.entrySet()) {
                    TrackedVolume volume = volumes.get(entry.getKey());
                    BoneSurface surface = surfaces.get(entry.getKey());
                    if (volume != null && surface != null) {
                        return Optional.of(new Sample(volume, surface, entry.getValue()));
                    }
                }
            }
            return Optional.empty();
        }
    }
}
