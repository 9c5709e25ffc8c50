package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.release.Release.FILES;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Message;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.cli.Sonodrill;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.mcap.McapReader;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.RegistrationSetup;

/** Files that the release wrote open whole: what comes of them today holds all that came of them then. */
class StoredFilesTest {
    private static final FileTime LONG_AGO = FileTime.fromMillis(0);

    @TempDir
    Path scratch;

    /** {@link LockStepResultsTest} drills it. */
    @Test
    void theCaseKeepsItsPlanAndBothVolumes() throws IOException {
        CaseFiles.write(scratch, CaseFiles.read(FILES.resolve("case")));

        JsonNode stored = readWithout("case/case.json", "format_version", "checksum", "ct_checksum", "labels_checksum");
        assertHolds(stored, Differences.read(scratch.resolve("case.json")));
        for (String volume : List.of("ct.nii.gz", "labels.nii.gz")) {
            assertEquals(
                    -1,
                    Files.mismatch(
                            unzip(FILES.resolve("case").resolve(volume), "stored.nii"),
                            unzip(scratch.resolve(volume), "now.nii")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"noise-1", "noise-2"})
    void aNoiseModelKeepsEveryNumberAndItsVerdict(String name) {
        Path model = FILES.resolve(name + ".json");
        var check = Sonodrill.run("calibrate", "--errors", FILES.resolve("errors.csv"), "--check", model, "--json");

        assertHolds(
                readWithout(name + ".json", "format_version"),
                Differences.parse(NoiseFile.read(model).toJson()));
        assertHolds(readWithout(name + "-check.json"), Differences.parse(check.out()));
    }

    @Test
    void theErrorLogKeepsEverySampleAndGivesTheSameModel() throws IOException {
        Path model = scratch.resolve("noise.json");
        Sonodrill.run("calibrate", "--errors", FILES.resolve("errors.csv"), "--out", model)
                .done();
        ErrorLog log = ErrorLog.read(FILES.resolve("errors.csv"));

        assertHolds(readWithout("noise-from-errors.json", "format_version"), Differences.read(model));
        assertEquals(List.of(5, 517), List.of(log.runs().size(), log.sampleCount()));
        assertTrue(log.knowsBone() && log.knowsInputs());
    }

    @Test
    void theShardsMergeIntoTheSameStudy() throws IOException {
        Path out = scratch.resolve("study");

        Sonodrill.run("merge", copy("shard-0"), copy("shard-1"), "--out", out).done();

        assertIsTheReleasedStudy(out);
    }

    @Test
    void aFinishedStudyIsTakenUpWithoutRunningAgain() throws IOException {
        Path study = copy("study");
        for (String result : List.of("summary.json", "runs.csv", "report.html")) {
            Files.delete(study.resolve(result));
        }

        resumeStudy(study, "0/1");

        assertIsTheReleasedStudy(study);
        assertEquals(LONG_AGO, Files.getLastModifiedTime(study.resolve("parts/0000001.json")));
    }

    @Test
    void aShardThatWasStoppedInItsCalibrationGoesOnFromItsRecordings() throws IOException {
        Path shard = copy("shard-0");
        Files.delete(shard.resolve("noise.json"));

        resumeStudy(shard, "0/2");

        assertHolds(readWithout("shard-0/noise.json", "format_version"), Differences.read(shard.resolve("noise.json")));
        assertEquals(LONG_AGO, Files.getLastModifiedTime(shard.resolve("recordings/1000001.csv")));
    }

    @Test
    void theCampaignIsTakenUpWithoutRunningAgain() throws IOException {
        Path campaign = copy("campaign");
        Files.delete(campaign.resolve("result.json"));

        String command = "campaign faults --patients 1 --only marker-hidden --only fri-loss --detector classical";
        Sonodrill.run(Stream.concat(
                                Stream.of(command.split(" ", -1)),
                                Stream.of("--noise", FILES.resolve("noise-2.json"), "--out", campaign))
                        .toArray())
                .done();

        // The findings are sentences about the same operations, and may grow.
        assertHolds(
                readWithout("campaign/result.json", "format_version", "findings"),
                Differences.read(campaign.resolve("result.json")));
        assertEquals(LONG_AGO, Files.getLastModifiedTime(campaign.resolve("parts/00000.json")));
    }

    /** Nothing reads a result but this rule. {@link LockStepResultsTest} holds today's results to the old keys. */
    @Test
    void theResultIsKnownForOneAndKept() throws IOException {
        Path earlier = copy("operation");

        var run = Sonodrill.run("drill", FILES.resolve("case"), "--lockstep", "--out", earlier);

        assertEquals(2, run.exit());
        assertTrue(run.err().contains("holds an earlier result"), run.err());
    }

    @Test
    void theRigKeepsItsDevicesAndCalibrations() {
        Rig rig = Rig.read(FILES.resolve("rig.yaml"));

        var tracking = rig.trackingSetup();
        var registration = rig.withBeam(RegistrationSetup.getDefaultInstance());
        assertEquals(Dialect.V1_15, rig.dialect());
        assertEquals(
                List.of(18944, 18945, 30200, 30201),
                Stream.of(
                                rig.scanner(),
                                rig.tracker(),
                                rig.drill().listen(),
                                rig.probe().listen())
                        .map(address -> address.getPort())
                        .toList());
        assertEquals(
                List.of("Image_Probe", "DrillToTracker", "ProbeToTracker", "Force", "Torque", "127.0.0.1"),
                List.of(
                        tracking.getImageName(),
                        tracking.getDrillMarkerName(),
                        tracking.getProbeMarkerName(),
                        tracking.getForceName(),
                        tracking.getTorqueName(),
                        rig.drill().peer()));
        assertEquals(100, rig.timing().period().toMillis());
        assertEquals(200_000_000, tracking.getFrameBudgetNs());
        assertEquals(0.0005, registration.getBeamLateralSigmaM(), 1e-12);
        assertEquals(0.0008, registration.getBeamElevationSigmaM(), 1e-12);
        assertPose(rig.drill().mounting().trackerFromBase(), -409.826, -569.578, -1839.419, 0.515449);
        assertPose(rig.drill().mounting().flangeFromTool(), 0, 0, 280, 0);
        assertPose(rig.drill().mounting().markerFromTool(), 189.097, -57.250, -96.771, -0.260227);
        assertPose(rig.probe().mounting().trackerFromBase(), 649.826, 69.578, -1760.581, -0.515449);
        assertPose(rig.probe().mounting().flangeFromTool(), 0, 0, 150, -0.999841);
        assertPose(rig.probe().mounting().markerFromTool(), 44.819, 20.963, 75.178, -0.260227);
    }

    @Test
    void everyEventOfTheRecordingIsUnderstood() throws IOException {
        Map<String, Integer> events = new TreeMap<>();
        try (var reader = new McapReader(unzip(FILES.resolve("operation/recording.mcap.gz"), "recording.mcap"))) {
            for (var next = reader.next(); next.isPresent(); next = reader.next()) {
                if (next.get().topic().startsWith("/events/")) {
                    assertNoUnknownField(Event.parseFrom(next.get().data()));
                    events.merge(next.get().topic(), 1, Integer::sum);
                }
            }
        }

        assertEquals(
                "{/events/estimator-mpc=812, /events/registration=19, /events/segmentation=18}", events.toString());
    }

    /** A later core may compute otherwise, and replay then rightly stops at the difference. */
    @Test
    void theRecordingIsReplayed() throws IOException {
        unzip(FILES.resolve("operation/recording.mcap.gz"), "recording.mcap");

        var run = Sonodrill.run("replay", scratch, "--detector", "classical", "--json");

        assertTrue(run.exit() <= 1, run.err());
        JsonNode report = Differences.parse(run.out());
        assertEquals(0, report.get("gaps").size(), run.out());
        assertFalse(report.get("difference").toString().contains("malformed"), run.out());
        assertTrue(report.get("segmentations").asInt() > 0 && report.get("fits").asInt() > 0, run.out());
    }

    private static void assertNoUnknownField(Object value) {
        if (value instanceof Message message) {
            assertEquals(Map.of(), message.getUnknownFields().asMap());
            message.getAllFields().values().forEach(StoredFilesTest::assertNoUnknownField);
        } else if (value instanceof List<?> list) {
            list.forEach(StoredFilesTest::assertNoUnknownField);
        }
    }

    /** Checks the matrix's last column, and the first entry of its second row. */
    private static void assertPose(Pose<?, ?> pose, double xMm, double yMm, double zMm, double r10) {
        assertEquals(0, pose.origin().minus(Vec3.ofMillimetres(xMm, yMm, zMm)).norm(), 1e-9);
        assertEquals(r10, pose.rotate(Vec3.X).y(), 1e-5);
    }

    private static void resumeStudy(Path folder, String shard) {
        Path file = FILES.resolve("study.yaml");
        Sonodrill.run("study", file, "--detector", "classical", "--shard", shard, "--out", folder)
                .done();
    }

    private static void assertIsTheReleasedStudy(Path folder) throws IOException {
        assertHolds(
                readWithout("study/summary.json", "format_version"), Differences.read(folder.resolve("summary.json")));
        List<String> stored = Files.readAllLines(FILES.resolve("study/runs.csv"));
        List<String> now = Files.readAllLines(folder.resolve("runs.csv"));
        assertEquals(stored.size(), now.size());
        for (int n = 0; n < stored.size(); n++) {
            // Columns may be added at the end.
            assertTrue((now.get(n) + ",").startsWith(stored.get(n) + ","), now.get(n));
        }
        assertTrue(Files.readString(folder.resolve("report.html")).contains("A study in two shards"));
    }

    private static void assertHolds(JsonNode stored, JsonNode now) {
        Release.assertNone(Differences.LAST_BITS.between(stored, now));
    }

    private static JsonNode readWithout(String file, String... keys) {
        return ((ObjectNode) Differences.read(FILES.resolve(file))).without(List.of(keys));
    }

    private Path unzip(Path file, String name) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            return Files.write(scratch.resolve(name), in.readAllBytes());
        }
    }

    /** Dates the copies long ago, so that one that is written again shows. */
    private Path copy(String folder) throws IOException {
        try (Stream<Path> files = Files.walk(FILES.resolve(folder))) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(Files.copy(file, scratch.resolve(FILES.relativize(file))), LONG_AGO);
            }
        }
        return scratch.resolve(folder);
    }
}
