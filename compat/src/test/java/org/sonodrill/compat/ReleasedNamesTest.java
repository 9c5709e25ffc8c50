package org.sonodrill.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.Json;
import org.sonodrill.fri.Dialect;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.recording.Recorder;
import org.sonodrill.study.recording.Replay;
import org.sonodrill.study.recording.ReplayReport;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.RigResults;
import org.sonodrill.study.rig.Finding;
import org.sonodrill.study.rig.Preflight;
import org.sonodrill.study.rig.Rig;
import org.sonodrill.study.rig.SimulatedRig;
import org.sonodrill.study.run.Addresses;
import org.sonodrill.study.run.Attendant;
import org.sonodrill.study.run.Corridors;
import org.sonodrill.study.run.Endpoint;
import org.sonodrill.study.run.Evidence;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.study.run.LiveRun;
import org.sonodrill.study.run.LockStepRun;
import org.sonodrill.study.run.RigRun;
import org.sonodrill.study.run.Session;
import org.sonodrill.study.run.Site;
import org.sonodrill.study.run.SlicerAttendant;
import org.sonodrill.study.run.Steering;
import org.sonodrill.study.run.Supervision;
import org.sonodrill.study.run.Trial;

/** A program as it would have been written against release 0.1.0. */
@SuppressWarnings("deprecation")
class ReleasedNamesTest {
    private static final Case PLAN = GeneratedCases.demo();
    private static final Trial TRIAL = new Trial(
            PLAN,
            Steering.of("corridor", NoiseModel.shipped()).withOperationRisk(0.002),
            3,
            BenchSettings.defaults(),
            List.of());

    @TempDir
    Path folder;

    @Test
    void drillsInLockStepUntilAFault() {
        try (BoneDetector detector = Detectors.standard()) {
            Evidence evidence =
                    new LockStepRun.Series(TRIAL, detector).run("corridor", List.of(Fault.parse("marker-hidden@0.5")));

            assertEquals(Outcome.ABORTED, evidence.operation().outcome());
            assertEquals(3, evidence.operation().seed());
            assertEquals(0.002, evidence.ending().getCertificate().getRisk());
        }
    }

    @Test
    @Timeout(300)
    void attendsRecordsAndReplaysALiveOperation() throws InterruptedException {
        List<String> calls = new ArrayList<>();
        Path file = folder.resolve(Recorder.FILE_NAME);
        try (BoneDetector detector = Detectors.standard();
                Site site = Site.own(Dialect.V1_15, () -> detector, new LiveClock(1))) {
            var recorder = new Recorder(file, false, site::connect);
            var supervision = new Supervision(status -> {})
                    .with(recorder)
                    .with(new SlicerAttendant(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), calls::add));
            supervision.with(new Attendant() {
                @Override
                public void join(Session session) {
                    assertEquals(
                            Set.copyOf(Endpoint.SERVICES), session.channels().keySet());
                    assertEquals(
                            Corridors.of(PLAN), session.setups().procedure().getCorridor());
                }

                @Override
                public void cleared() {
                    supervision.stop("seen enough");
                }

                @Override
                public void leave() {
                    calls.add("left");
                }
            });

            Operation operation = LiveRun.run(TRIAL, site, supervision);

            assertEquals(Outcome.REFUSED, operation.outcome());
            assertTrue(operation.reason().contains("seen enough"), operation.reason());
            assertTrue(calls.get(0).contains("3D Slicer") && calls.contains("left"), calls.toString());
            assertEquals(
                    "recording.mcap",
                    recorder.report().orElseThrow().toJson().get("file").asText());
            ReplayReport replay = Replay.of(Replay.locate(folder), detector);
            assertEquals(null, replay.difference());
        }
    }

    @Test
    void writesReadsAndPlacesARig() throws IOException {
        Addresses given = Addresses.anyFreePorts();
        for (Endpoint endpoint : Endpoint.values()) {
            given.set(endpoint, InetSocketAddress.createUnresolved("127.0.0.1", endpoint.defaultMetricsPort()));
        }
        String text = RigRun.describe(TRIAL, given);

        Rig rig = Rig.read(Files.writeString(folder.resolve("rig.yaml"), text));

        assertEquals(Timing.DEFAULT, rig.timing());
        Endpoint arm = Endpoint.named("probe-arm").orElseThrow();
        assertEquals(given.of(arm), RigRun.place(rig, Addresses.anyFreePorts()).of(arm));
        String again = SimulatedRig.text(TRIAL.settings(), rig.scanner(), rig.tracker(), rig.drill(), rig.probe());
        assertEquals(text.replaceAll("\\[.*]", ""), again.replaceAll("\\[.*]", ""));
    }

    @Test
    void reportsARefusedRig() {
        var preflight = new Preflight(List.of(new Finding("scanner", Finding.Verdict.FAILED, "silent")));
        var operation = new Operation(
                PLAN,
                "corridor",
                0,
                true,
                List.of(),
                Outcome.REFUSED,
                preflight.objection(),
                List.of(),
                List.of(),
                0,
                0,
                null,
                0,
                0);

        var results = new RigResults(operation, preflight.findings(), Json.object());

        assertFalse(preflight.hasPassed());
        assertTrue(results.summary().contains("scanner: silent"), results.summary());
        assertTrue(results.json().contains("\"failed\""), results.json());
    }
}
