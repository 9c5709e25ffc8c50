package org.sonodrill.tracking;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.kit.Subscription;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.Transform;
import org.sonodrill.openigtlink.IgtlReader;
import org.sonodrill.openigtlink.IgtlWriter;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatusRequest;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.WatchRequest;
import org.sonodrill.v1.Wrench;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TrackingGatewayServiceTest {
    /** So slow that no deadline passes, however loaded the machine. */
    private final LiveClock clock = new LiveClock(0.01);

    private final BlockingQueue<TrackedVolume> volumes = new LinkedBlockingQueue<>();
    private final BlockingQueue<TrackedVolume> thinned = new LinkedBlockingQueue<>();
    private final BlockingQueue<Wrench> wrenches = new LinkedBlockingQueue<>();
    private int sent;
    private Device scanner;
    private Device tracker;
    private TrackingGatewayService service;
    private ServiceHost host;
    private Peer peer;
    private TrackingGatewayGrpc.TrackingGatewayBlockingStub gateway;
    private List<Subscription<?>> subscriptions;

    @BeforeEach
    void start() throws IOException {
        scanner = new Device();
        tracker = new Device();
        var loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        host = ServiceHost.start("tracking-gateway", loopback, 0, clock, context -> {
            service = new TrackingGatewayService(context, List.of(scanner.address(), tracker.address()));
            return service;
        });
        peer = new Peer(host.address());
        gateway = TrackingGatewayGrpc.newBlockingStub(peer.channel());
        gateway.prepare(Bench.SETUP);
        var stub = TrackingGatewayGrpc.newStub(peer.channel());
        subscriptions = List.of(
                Subscription.to(stub::watchVolumes, volumes::add),
                Subscription.to(stub::watchThinnedVolumes, thinned::add),
                Subscription.to(stub::watchWrench, wrenches::add));
        scanner.accept();
        tracker.accept();
    }

    @AfterEach
    void stop() throws IOException {
        subscriptions.forEach(Subscription::close);
        peer.close();
        host.close();
        scanner.close();
        tracker.close();
    }

    @Test
    void joinsTwoServersIntoOneStreamAndIsThenReady() throws Exception {
        assertFalse(service.isReady());
        var refusal =
                assertThrows(StatusRuntimeException.class, () -> gateway.prepare(TrackingSetup.getDefaultInstance()));
        assertEquals(Status.Code.INVALID_ARGUMENT, refusal.getStatus().getCode());
        byte[] voxels = new byte[167 * 100 * 233];
        new Random(1).nextBytes(voxels);

        for (int n = 0; n < 6; n++) {
            TrackedVolume volume = roundTrip(new Index(167, 100, 233), voxels);
            assertArrayEquals(voxels, volume.getVolume().getVoxels().toByteArray());
            assertEquals("tracking-gateway", volume.getStamp().getExits(0).getStage());
        }
        UltrasoundVolume thin = thinned.take().getVolume();
        assertEquals(15, thin.getElevation());
        assertEquals(voxels[7 * 167], thin.getVoxels().byteAt(167));
        Wrench wrench = null;
        while (wrench == null) {
            long now = clock.nowNanos();
            tracker.send(bytes(Sensor.ofNewtons("DrillForce", now, Vec3.X.times(30))));
            tracker.send(bytes(Sensor.ofNewtonMetres("DrillTorque", now, Vec3.Y)));
            wrench = wrenches.poll(200, MILLISECONDS);
        }

        assertEquals(30, wrench.getForceN().getX());
        assertTrue(service.isReady());
        assertEquals("", problem());
    }

    @Test
    void aSlowWatcherOfTheMarkersMissesNoSample() throws Exception {
        BlockingQueue<MarkerSample> samples = new SynchronousQueue<>();
        Iterator<MarkerSample> stream = gateway.watchMarkers(WatchRequest.getDefaultInstance());
        var reader = new Thread(() -> {
            try {
                while (stream.hasNext()) {
                    samples.put(stream.next());
                }
            } catch (InterruptedException | StatusRuntimeException over) {
                // The test has ended.
            }
        });
        reader.start();
        // Stamps that are 2 ms apart, and old enough never to be ahead.
        long first = clock.nowNanos() - 3_600_000 * Bench.MS;
        long millis = 0;
        do {
            sendProbe(first, ++millis);
        } while (samples.poll(20, MILLISECONDS) == null);

        long from = millis + 1;
        for (long n = from; n < from + 2000; n++) {
            sendProbe(first, n);
        }

        List<Long> seen = new ArrayList<>();
        while (seen.size() < 2000 && !seen.contains(from + 1999)) {
            seen.add(Math.round((double) (samples.take().getAcquiredNs() - first) / 2e6));
            seen.removeIf(early -> early < from);
        }
        reader.interrupt();
        assertEquals(LongStream.range(from, from + 2000).boxed().toList(), seen);
    }

    private void sendProbe(long firstNanos, long millis) throws IOException {
        tracker.send(bytes(IgtlMessage.Transform.of(
                Bench.PROBE, firstNanos + 2 * millis * Bench.MS, Bench.marker(Bench.PROBE, millis))));
    }

    @Test
    void outlivesDamageStrangeMessagesAndCutConnections() throws Exception {
        byte[] image = bytes(Bench.image(clock.nowNanos()));
        byte[] strange = image.clone();
        System.arraycopy("VIDEO".getBytes(US_ASCII), 0, strange, 2, 5);
        scanner.send(strange);
        assertEquals(1, nextMarkedVolume(1));

        byte[] damaged = bytes(Bench.image(clock.nowNanos()));
        damaged[damaged.length - 5] ^= 1;
        scanner.send(damaged);
        scanner.accept();
        assertTrue(problem().contains("checksum"), problem());
        assertEquals(2, nextMarkedVolume(2));

        scanner.send(Arrays.copyOf(image, image.length - 10));
        scanner.connection.close();
        scanner.accept();
        assertEquals(3, nextMarkedVolume(3));

        tracker.close();
        while (!problem().contains(":" + tracker.server.getLocalPort() + ": cannot connect")) {
            Thread.sleep(20);
        }
        tracker = new Device(tracker.server.getLocalPort());
        tracker.accept();
        assertEquals(4, nextMarkedVolume(4));
    }

    private String problem() {
        return gateway.getStatus(TrackingStatusRequest.getDefaultInstance()).getProblem();
    }

    private int nextMarkedVolume(int mark) throws Exception {
        return roundTrip(new Index(2, 1, 1), new byte[] {(byte) mark, 0})
                .getVolume()
                .getVoxels()
                .byteAt(0);
    }

    /** Sends again if nothing comes, since the first volume may be out before the watcher is in. */
    private TrackedVolume roundTrip(Index size, byte[] voxels) throws Exception {
        long first = clock.nowNanos();
        // Two volumes within a millisecond of this slow clock would show a scanner whose clock has stepped back.
        while (clock.nowNanos() - first < 2 * Bench.MS) {
            Thread.sleep(20);
        }
        while (true) {
            long now = clock.nowNanos();
            for (String name : List.of(Bench.PROBE, Bench.DRILL)) {
                tracker.send(bytes(Transform.of(name, now, Bench.marker(name, ++sent))));
            }
            // Or the image would count as frozen.
            voxels[voxels.length - 1] = (byte) sent;
            scanner.send(bytes(Bench.image(now, size, voxels)));
            for (var volume = volumes.poll(1000, MILLISECONDS);
                    volume != null;
                    volume = volumes.poll(1000, MILLISECONDS)) {
                if (volume.getStamp().getAcquiredNs() >= first) {
                    return volume;
                }
            }
        }
    }

    private static byte[] bytes(IgtlMessage message) throws IOException {
        var out = new ByteArrayOutputStream();
        new IgtlWriter(out).write(message);
        return out.toByteArray();
    }

    private static final class Device {
        final ServerSocket server;
        Socket connection = new Socket();

        Device() throws IOException {
            this(0);
        }

        Device(int port) throws IOException {
            server = new ServerSocket(port, 4, InetAddress.getLoopbackAddress());
        }

        InetSocketAddress address() {
            return InetSocketAddress.createUnresolved("localhost", server.getLocalPort());
        }

        void accept() throws IOException {
            Socket next = server.accept();
            connection.close();
            connection = next;
            IgtlMessage greeting = new IgtlReader(next.getInputStream()).read().orElseThrow();
            assertInstanceOf(IgtlMessage.GetStatus.class, greeting);
            assertEquals(2, greeting.envelope().headerVersion());
        }

        void send(byte[] bytes) throws IOException {
            connection.getOutputStream().write(bytes);
        }

        void close() throws IOException {
            server.close();
            connection.close();
        }
    }
}
