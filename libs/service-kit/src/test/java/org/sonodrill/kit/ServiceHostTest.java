package org.sonodrill.kit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.WatchRequest;

@Timeout(120)
class ServiceHostTest {
    private final Source source = new Source();

    @Test
    void isAliveAtOnceButReadyOnlyWhenTheServiceSaysSo() {
        try (var host = start(0);
                var peer = new Peer(host.address())) {
            var health = HealthGrpc.newBlockingStub(peer.channel());
            var liveness =
                    HealthCheckRequest.newBuilder().setService("liveness").build();
            assertEquals(ServingStatus.SERVING, health.check(liveness).getStatus());
            var readiness = health.watch(HealthCheckRequest.getDefaultInstance());
            assertEquals(ServingStatus.NOT_SERVING, readiness.next().getStatus());

            source.ready = true;

            assertEquals(ServingStatus.SERVING, readiness.next().getStatus());
        }
    }

    @Test
    void describesItselfByReflectionAndMetrics() throws Exception {
        try (var host = start(0);
                var peer = new Peer(host.address())) {
            var call = ServerReflectionGrpc.newBlockingV2Stub(peer.channel()).serverReflectionInfo();
            call.write(ServerReflectionRequest.newBuilder().setListServices("").build());
            assertTrue(call.read().getListServicesResponse().toString().contains("sonodrill.v1.Segmentation"));
            var older = io.grpc.reflection.v1alpha.ServerReflectionGrpc.newBlockingV2Stub(peer.channel())
                    .serverReflectionInfo();
            older.write(io.grpc.reflection.v1alpha.ServerReflectionRequest.newBuilder()
                    .setListServices("")
                    .build());
            assertTrue(older.read().toString().contains("sonodrill.v1.Segmentation"));

            var url = URI.create("http://127.0.0.1:" + host.metricsPort() + "/metrics");
            try (var page = url.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
                assertTrue(new String(page.readAllBytes(), StandardCharsets.UTF_8).contains("sonodrill_ready 0.0"));
            }
        }
    }

    @Test
    void aSubscriptionOutlivesARestartOfItsSource() throws InterruptedException {
        var received = new LinkedBlockingQueue<BoneSurface>();
        var first = start(0);
        try (var peer = new Peer(first.address());
                var unused = Subscription.to(SegmentationGrpc.newStub(peer.channel())::watchSurfaces, received::add)) {
            assertEquals(1, sequenceOfNext(received));
            first.close();
            source.sequence = 2;
            try (var unusedSecond = start(first.address().getPort())) {
                assertEquals(2, sequenceOfNext(received));
            }
        }
    }

    @Test
    void aWatcherThatLeavesInTheMiddleOfAMessageIsNoCauseForAWarning() throws InterruptedException {
        var log = new ByteArrayOutputStream();
        var handler = new StreamHandler(log, new SimpleFormatter());
        DisconnectLogFilter.SERVER_LOG.addHandler(handler);
        var large = BoneSurface.newBuilder()
                .addAllPointsM(Collections.nCopies(4_000_000, 1f))
                .build();
        try (var host = start(0);
                var peer = new Peer(host.address())) {
            var received = new LinkedBlockingQueue<BoneSurface>();
            for (int n = 0; n < 5; n++) {
                try (var unused =
                        Subscription.to(SegmentationGrpc.newStub(peer.channel())::watchSurfaces, received::add)) {
                    sequenceOfNext(received);
                    source.surfaces.publish(large);
                }
            }
        } finally {
            DisconnectLogFilter.SERVER_LOG.removeHandler(handler);
        }
        handler.flush();
        assertEquals("", log.toString(StandardCharsets.UTF_8));
    }

    @Test
    void namesAPortThatIsInUse() throws IOException {
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            var error = assertThrows(BadInputException.class, () -> start(taken.getLocalPort()));
            assertTrue(error.getMessage().contains(":" + taken.getLocalPort()), error.getMessage());
        }
    }

    private static long sequenceOfNext(BlockingQueue<BoneSurface> received) throws InterruptedException {
        BoneSurface surface = received.poll(60, SECONDS);
        assertNotNull(surface);
        return surface.getStamp().getSequence();
    }

    private ServiceHost start(int port) {
        var listen = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        return ServiceHost.start("segmentation", listen, 0, new LiveClock(1), context -> source);
    }

    private static final class Source extends SegmentationGrpc.SegmentationImplBase implements Service {
        private final Broadcast<BoneSurface> surfaces = new Broadcast<>();
        volatile boolean ready;
        volatile long sequence = 1;

        @Override
        public void watchSurfaces(WatchRequest request, StreamObserver<BoneSurface> response) {
            var stamp = FrameStamp.newBuilder().setSequence(sequence);
            surfaces.add(response, BoneSurface.newBuilder().setStamp(stamp).build());
        }

        @Override
        public boolean isReady() {
            return ready;
        }
    }
}
