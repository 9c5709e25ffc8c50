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
    private static final long AMPLE_NANOS = 150_000_000;

    /** So slow that no deadline passes, however loaded the machine. */
    private final LiveClock clock = new LiveClock(0.001);

    private final Gateway gateway = new Gateway();
    private final BlockingQueue<BoneSurface> surfaces = new LinkedBlockingQueue<>();
    private ServiceContext context;
    private SegmentationService service;
    private long sequence;
    private long budgetNanos = AMPLE_NANOS;

    @Test
    void aDeadOrHangingTritonCostsOnlyTheFramesThatMeetIt() throws Exception {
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

            double failedBefore = count("sonodrill_segmentation_failures", "cause", "unavailable");
            assertTrue(failedBefore >= 3);
            // The frames that are still on their way have a long deadline, and must not meet the hang.
            awaitSurface(sequence);
            budgetNanos = 100_000;
            triton.hangs = true;
            sendUntil(() -> count("sonodrill_segmentation_failures", "cause", "unavailable") >= failedBefore + 2);
            assertFalse(service.isReady());

            triton.hangs = false;
            budgetNanos = AMPLE_NANOS;
            send();
            awaitSurface(sequence);
            assertTrue(service.isReady(), "the very next frame is served");
        }
    }

    private void awaitSurface(long wanted) throws InterruptedException {
        BoneSurface surface;
        do {
            surface = surfaces.take();
        } while (surface.getStamp().getSequence() < wanted);
    }

    private double framesDropped() {
        return count("sonodrill_frames_dropped", "reason", "detector_unavailable");
    }

    private double count(String counter, String label, String value) {
        return context.registry().scrape(counter::equals).stream()
                .flatMap(metric -> ((CounterSnapshot) metric).getDataPoints().stream())
                .filter(point -> point.getLabels().get(label).equals(value))
                .mapToDouble(CounterSnapshot.CounterDataPointSnapshot::getValue)
                .sum();
    }

    private void sendUntil(BooleanSupplier done) throws InterruptedException {
        while (!done.getAsBoolean()) {
            send();
            MILLISECONDS.sleep(30);
        }
    }

    /** Each volume is one scan line, with an echo 3 mm deep. */
    private void send() {
        byte[] line = new byte[20];
        line[10] = (byte) 255;
        gateway.volumes.publish(TrackedVolume.newBuilder()
                .setStamp(FrameStamp.newBuilder()
                        .setSequence(++sequence)
                        .setAcquiredNs(clock.nowNanos())
                        .setDeadlineNs(clock.nowNanos() + budgetNanos))
                .setVolume(UltrasoundVolume.newBuilder()
                        .setWidth(1)
                        .setElevation(1)
                        .setDepth(line.length)
                        .setSpacingM(Messages.message(Vec3.ofMillimetres(0.3, 0.3, 0.3)))
                        .setVoxels(ByteString.copyFrom(line)))
                .build());
    }

    private static final class Gateway extends TrackingGatewayGrpc.TrackingGatewayImplBase implements Service {
        final Broadcast<TrackedVolume> volumes = new Broadcast<>();

        @Override
        public void watchThinnedVolumes(WatchRequest request, StreamObserver<TrackedVolume> response) {
            volumes.add(response);
        }

        @Override
        public boolean isReady() {
            return true;
        }
    }
}
