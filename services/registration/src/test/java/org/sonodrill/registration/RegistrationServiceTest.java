package org.sonodrill.registration;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.SearchRequest;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.WatchRequest;

@Timeout(120)
class RegistrationServiceTest {
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** A frame's budget lasts for minutes on this clock. */
    private final LiveClock clock = new LiveClock(0.001);

    private final Source source = new Source();
    private final BlockingQueue<Measurement> measurements = new LinkedBlockingQueue<>();
    private long sequence;

    @Test
    void oncePreparedItTurnsSurfacesIntoMeasurementsOrReasons() throws Exception {
        try (var upstream = ServiceHost.start("segmentation", LOOPBACK, 0, clock, unused -> source);
                var host = ServiceHost.start(
                        "registration",
                        LOOPBACK,
                        0,
                        clock,
                        context -> new RegistrationService(context, upstream.address()));
                var peer = new Peer(host.address());
                var unused = Subscription.to(
                        RegistrationGrpc.newStub(peer.channel())::watchMeasurements, measurements::add)) {
            var stub = RegistrationGrpc.newBlockingStub(peer.channel());
            var refusal = assertThrows(
                    StatusRuntimeException.class, () -> stub.prepare(RegistrationSetup.getDefaultInstance()));
            assertEquals(Status.Code.INVALID_ARGUMENT, refusal.getStatus().getCode());

            stub.prepare(Phantom.HILLS.setup(null));
            BoneSurface scan = Phantom.HILLS.scan(Phantom.probeAt(2, -1, 0), 0);
            Measurement first = answerTo(scan);
            assertEquals(0, Phantom.tipErrorMm(first), 0.25);
            assertEquals(first.getSearchStartedNs(), answerTo(scan).getSearchStartedNs());
            long askedNanos = clock.nowNanos();
            stub.search(SearchRequest.getDefaultInstance());
            assertTrue(first.getSearchStartedNs() < askedNanos && answerTo(scan).getSearchStartedNs() >= askedNanos);
            Measurement blind =
                    answerTo(scan.toBuilder().clearPointsM().clearConfidences().build());
            assertTrue(blind.getRejection().startsWith("empty view"), blind.getRejection());
        }
    }

    /** Sends it again and again, since the streams may not be open yet. */
    private Measurement answerTo(BoneSurface surface) throws InterruptedException {
        long first = sequence + 1;
        Measurement answer = null;
        while (answer == null || answer.getStamp().getSequence() < first) {
            long now = clock.nowNanos();
            var stamp = FrameStamp.newBuilder()
                    .setAcquiredNs(now)
                    .setDeadlineNs(now + 200_000_000)
                    .setSequence(++sequence);
            source.surfaces.publish(surface.toBuilder().setStamp(stamp).build());
            answer = measurements.poll(100, MILLISECONDS);
        }
        return answer;
    }

    private static final class Source extends SegmentationGrpc.SegmentationImplBase implements Service {
        final Broadcast<BoneSurface> surfaces = new Broadcast<>();

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void watchSurfaces(WatchRequest request, StreamObserver<BoneSurface> response) {
            surfaces.add(response);
        }
    }
}
