package org.sonodrill.operation.recording;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.operation.recording.Take.ORIGINAL;

import com.google.protobuf.ByteString;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.kit.EventLog;
import org.sonodrill.kit.Peer;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.TrackingSetup;

/** The test's own thread publishes, as a control loop would: if the disk could stall it, the test would time out. */
@Timeout(120)
class RecorderTest {
    private static final Duration PATIENT = Duration.ofSeconds(100);

    private final ManualClock clock = new ManualClock();
    private final Map<String, EventLog> logs = new HashMap<>();
    private final Map<Endpoint, Server> servers = new HashMap<>();
    private Path file;
    private FaultyDisk disk;

    @BeforeEach
    void serve(@TempDir Path folder) throws IOException {
        file = folder.resolve(Recorder.FILE_NAME);
        disk = new FaultyDisk(file);
        for (Endpoint service : Endpoint.SERVICES) {
            logs.put(service.toString(), new EventLog(clock));
            servers.put(
                    service,
                    NettyServerBuilder.forAddress(loopback(0))
                            .addService(logs.get(service.toString()))
                            .build()
                            .start());
        }
    }

    @AfterEach
    void stop() {
        servers.values().forEach(Server::shutdownNow);
    }

    @Test
    void recordsEveryEventUpToTheLast() throws IOException {
        Recorder recorder = join(PATIENT);
        publish(ORIGINAL.entries());
        recorder.leave();

        assertEquals(
                new RecordingReport(
                        true,
                        Files.size(file),
                        0,
                        recorder.report().orElseThrow().problem()),
                recorder.report().orElseThrow());
        assertEquals(new ReplayReport(ORIGINAL.targets(), 1, 1, null, List.of(), true, List.of()), replay());
    }

    @Test
    void whatHasArrivedCanBeReplayedWhileTheRecorderStillRuns() throws Exception {
        Recorder recorder = join(PATIENT);
        publish(ORIGINAL.entries());
        while (!Files.exists(file) || Files.size(file) < 1000 || replay().commands() < ORIGINAL.targets()) {
            Thread.sleep(300);
        }

        assertTrue(replay().reproduced() && !replay().finished());
        recorder.leave();
    }

    @Test
    void aStalledDiskCostsImagesButNoCommandAndIsReported() {
        disk.stall();
        Recorder recorder = join(PATIENT);
        ByteString slices = ByteString.copyFrom(new byte[600_000]);
        for (int n = 0; n < 600; n++) {
            logs.get(Script.SEGMENTATION)
                    .publish(event ->
                            event.getSegmentationBuilder().setPixels(slices).setDetector("none"));
        }
        publish(ORIGINAL.entries());
        disk.goOn();
        recorder.leave();

        assertFalse(recorder.report().orElseThrow().complete());
        assertTrue(
                recorder.report().orElseThrow().problem().contains("events are missing"),
                recorder.report().orElseThrow().problem());
        ReplayReport replay = replay();
        assertEquals(ORIGINAL.targets(), replay.commands(), replay.toString());
        assertEquals(
                List.of("segmentation"),
                replay.gaps().stream()
                        .map(ReplayReport.Finding::where)
                        .distinct()
                        .toList());
    }

    @Test
    void aDiskThatNeverAnswersIsGivenUp() {
        disk.stall();
        Recorder recorder = join(Duration.ofSeconds(1));
        publish(ORIGINAL.entries());
        recorder.leave();

        assertEquals(
                "it stopped early: the disk has not answered for 1 s",
                recorder.report().orElseThrow().problem());
    }

    @Test
    void aWriteThatFailsHalfWayLeavesAValidFileAndIsReported() throws Exception {
        Recorder recorder = join(PATIENT);
        publish(ORIGINAL.entries().subList(0, 60));
        while (!Files.exists(file) || Files.size(file) < 1000 || replay().commands() == 0) {
            Thread.sleep(300);
        }
        disk.mostBytes = Files.size(file) + 5000;
        publish(ORIGINAL.entries().subList(60, ORIGINAL.entries().size()));
        recorder.leave();

        assertEquals(
                "it stopped early: No space left on device",
                recorder.report().orElseThrow().problem());
        assertFalse(recorder.report().orElseThrow().complete());
        assertTrue(replay().reproduced() && !replay().finished(), replay().toString());
        assertTrue(new String(Files.readAllBytes(file), ISO_8859_1).endsWith("MCAP0\r\n"));
    }

    @Test
    void leavesRoomForTheResult() {
        disk.freeBytes = 10 << 20;
        Recorder recorder = join(PATIENT);
        publish(ORIGINAL.entries());
        recorder.leave();

        assertEquals(
                "it stopped early: the disk is full",
                recorder.report().orElseThrow().problem());
    }

    @Test
    void aRunThatIsRefusedBeforeItBeginsLeavesNoFile() {
        Recorder recorder = joinUncleared(PATIENT);
        recorder.leave();

        assertFalse(Files.exists(file));
    }

    private Recorder join(Duration patience) {
        Recorder recorder = joinUncleared(patience);
        recorder.cleared();
        return recorder;
    }

    private Recorder joinUncleared(Duration patience) {
        var recorder = new Recorder(
                disk, false, to -> new Peer(loopback(servers.get(to).getPort())), patience);
        recorder.join(
                new Setups(
                        TrackingSetup.getDefaultInstance(),
                        RegistrationSetup.getDefaultInstance(),
                        ProcedureSetup.getDefaultInstance(),
                        RobotSetup.getDefaultInstance()),
                clock);
        return recorder;
    }

    private void publish(List<Take.Entry> entries) {
        for (Take.Entry entry : entries) {
            logs.get(entry.service())
                    .publish(event -> event.mergeFrom(
                            entry.event().toBuilder().clearIndex().build()));
        }
    }

    private ReplayReport replay() {
        return Replay.of(file, Detectors.classical());
    }

    private static InetSocketAddress loopback(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }
}
