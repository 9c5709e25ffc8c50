package org.sonodrill.kit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import com.google.protobuf.ByteString;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Iterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.RecordingGrpc;
import org.sonodrill.v1.WatchRequest;

@Timeout(120)
class EventLogTest {
    private final EventLog log = new EventLog(new ManualClock());
    private final PrometheusRegistry registry = new PrometheusRegistry();

    @Test
    void aReaderThatStopsLosesOnlyWhatExceedsTheQueueAndTheMetricsSaySo() throws IOException, InterruptedException {
        log.exportTo(registry);
        log.publish(event -> fail("nobody watches, so nothing need be built"));
        InetAddress loopback = InetAddress.getLoopbackAddress();
        Server server = NettyServerBuilder.forAddress(new InetSocketAddress(loopback, 0))
                .addService(log)
                .build()
                .start();
        try (var peer = new Peer(new InetSocketAddress(loopback, server.getPort()))) {
            Iterator<Event> events =
                    RecordingGrpc.newBlockingStub(peer.channel()).watchEvents(WatchRequest.getDefaultInstance());
            assertEquals(1, events.next().getIndex());
            assertEquals(1, value("sonodrill_recorders"));

            ByteString megabyte = ByteString.copyFrom(new byte[1 << 20]);
            for (int n = 0; n < 150; n++) {
                log.publish(event -> event.getSegmentationBuilder().setPixels(megabyte));
            }
            log.publish(Event.Builder::getProcedureBuilder);

            int received = 0;
            while (events.next().hasSegmentation()) {
                received++;
            }
            assertTrue(received >= 47 && received < 150, "received " + received);
            assertEquals(150 - received, value("sonodrill_recording_events_dropped"));
        }
        while (value("sonodrill_recorders") > 0) {
            Thread.sleep(10);
        }
        server.shutdownNow();
    }

    private double value(String name) {
        DataPointSnapshot point = registry.scrape().stream()
                .filter(metric -> metric.getMetadata().getName().equals(name))
                .findFirst()
                .orElseThrow()
                .getDataPoints()
                .get(0);
        return point instanceof GaugeDataPointSnapshot gauge
                ? gauge.getValue()
                : ((CounterDataPointSnapshot) point).getValue();
    }
}
