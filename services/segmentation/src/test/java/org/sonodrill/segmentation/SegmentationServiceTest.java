package org.sonodrill.segmentation;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import io.grpc.stub.StreamObserver;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.kit.Subscription;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.WatchRequest;

@Timeout(120)
class SegmentationServiceTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** So slow that no deadline passes, however loaded the machine. */
    private final LiveClock clock = new LiveClock(0.001);

    private final Gateway gateway = new Gateway();
    private final BlockingQueue<BoneSurface> surfaces = new LinkedBlockingQueue<>();
    private ServiceContext context;
    private SegmentationService service;
    private long sequence;

    @Test
    void withoutTritonItDropsFramesAndIsNotReadyUntilTritonIsBack() throws Exception {
        var triton = new InferenceServer();
        try (triton;
                var detector = Detectors.triton(triton.start(), "bone");
                var upstream = ServiceHost.start("tracking-gateway", ANY_PORT, 0, clock, unused -> gateway);
                var host = ServiceHost.start("segmentation", ANY_PORT, 0, clock, given -> {
                    context = given;
                    service = new SegmentationService(given, upstream.address(), detector);
                    return service;
                });
                var peer = new Peer(host.address());
                var unused = Subscription.to(SegmentationGrpc.newStub(peer.channel())::watchSurfaces, surfaces::add)) {
            assertTrue(triton.requests.size() > 2, "the detector is warmed up before the first frame");
            assertFalse(service.isReady());
            sendUntil(() -> service.isReady() && !surfaces.isEmpty());
            assertEquals(0.003, surfaces.element().getPointsM(2), 1e-7);

            triton.stop();
            long lastBeforeOutage = sequence;
            sendUntil(() -> framesDropped() >= 3);
            long lastInOutage = sequence - 1;
            assertFalse(service.isReady());
            assertTrue(surfaces.stream().allMatch(s -> s.getStamp().getSequence() <= lastBeforeOutage));

            triton.start();
            sendUntil(() -> service.isReady()
                    && surfaces.stream().anyMatch(s -> s.getStamp().getSequence() > lastInOutage));
        }
    }

    private double framesDropped() {
        return context.registry().scrape("sonodrill_frames_dropped"::equals).stream()
                .flatMap(metric -> ((CounterSnapshot) metric).getDataPoints().stream())
                .filter(point -> point.getLabels().get("reason").equals("detector_unavailable"))
                .mapToDouble(CounterSnapshot.CounterDataPointSnapshot::getValue)
                .sum();
    }

    /** Each volume is one scan line, with an echo 3 mm deep. */
    private void sendUntil(BooleanSupplier done) throws InterruptedException {
        byte[] line = new byte[20];
        line[10] = (byte) 255;
        while (!done.getAsBoolean()) {
            gateway.volumes.publish(TrackedVolume.newBuilder()
                    .setStamp(FrameStamp.newBuilder()
                            .setSequence(++sequence)
                            .setAcquiredNs(clock.nowNanos())
                            .setDeadlineNs(clock.nowNanos() + 150_000_000))
                    .setVolume(UltrasoundVolume.newBuilder()
                            .setWidth(1)
                            .setElevation(1)
                            .setDepth(line.length)
                            .setSpacingM(Messages.message(Vec3.ofMillimetres(0.3, 0.3, 0.3)))
                            .setVoxels(ByteString.copyFrom(line)))
                    .build());
            MILLISECONDS.sleep(30);
        }
    }

    private static final class Gateway extends TrackingGatewayGrpc.TrackingGatewayImplBase implements Service {
        final Broadcast<TrackedVolume> volumes = new Broadcast<>();

        @Override
        public void watchVolumes(WatchRequest request, StreamObserver<TrackedVolume> response) {
            volumes.add(response);
        }

        @Override
        public boolean isReady() {
            return true;
        }
    }
}
