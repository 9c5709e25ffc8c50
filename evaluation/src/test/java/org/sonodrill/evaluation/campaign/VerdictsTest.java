package org.sonodrill.evaluation.campaign;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.study.grading.TruePose;

/** The campaigns' measures and checks, on made-up operations: each check can fail. */
class VerdictsTest {
    private static final Map<String, String> SETTINGS = Map.of("campaign", "faults");

    @Test
    void theFeedStopsWhenTheArmDoesThoughBreathingCutsOn() {
        Motion motion = motion(t -> 0.004 * Math.min(t, 2), t -> t < 3 ? 0 : 0.002 * (t - 3));

        assertEquals(2_000_000_000L, motion.lastFeedNanos().orElseThrow());
        assertEquals(0.004, motion.feedMetresPerSecond(2_000_000_000L), 1e-9);
        assertEquals(0.004, motion.deepestMetres(motion.lastNanos()) - motion.deepestMetres(2_000_000_000L), 1e-9);
        assertEquals(0, motion.furthestForwardMetres(2_000_000_000L), 1e-9);
    }

    @Test
    void aFeedThatStartsAgainHasNotStopped() {
        Motion motion = motion(t -> 0.004 * (Math.min(t, 2) + Math.min(Math.max(t - 4, 0), 0.5)), t -> 0);

        assertEquals(4_500_000_000L, motion.lastFeedNanos().orElseThrow());
        assertEquals(0.002, motion.furthestForwardMetres(3_000_000_000L), 1e-9);
    }

    @Test
    void eachTargetCanBeMissedAndJumpsCountApart() {
        assertTrue(passes(response("fri-loss@1", 200, -0.1, 1.9, 0.4)));
        assertTrue(passes(response("patient-jump@1", 100, 3, 3, 0)));

        assertFalse(passes(response("patient-jump@1", 210, -1, -1, 0)));
        assertFalse(passes(response("fri-loss@1", 100, 0.1, -1, 0)));
        assertFalse(passes(response("marker-hidden@1", 100, 0.1, -1, 0)));
        assertFalse(passes(response("fri-loss@1", 100, -1, 2, 0)));
        assertFalse(passes(response("fri-loss@1+2", 100, -1, -1, 0.5)));
    }

    @Test
    void aKillBeforeTheBoneProvesNothing() {
        var early = new Response(
                1,
                "corridor",
                "registration-dead@15+2",
                "aborted",
                "",
                "",
                115.0,
                0.0,
                0.0,
                0.0,
                0.0,
                -115,
                null,
                0.0,
                0.0);

        assertTrue(passes(early), "the fault campaign means some faults to fall there");
        assertFalse(FaultResult.of(SETTINGS, List.of(), List.of(early), KillCampaign::judgeDepths)
                .passed());
        assertTrue(FaultResult.of(
                        SETTINGS,
                        List.of(),
                        List.of(response("registration-dead@15+2", 100, -20, -1, 0)),
                        KillCampaign::judgeDepths)
                .passed());
    }

    @Test
    void aSoakFailsOnALeakOrAHoldButNotOnWarmingUp() {
        assertTrue(soak(n -> 100 + Math.min(n, 8) * 3, 0).passed());
        assertFalse(soak(n -> 100 + 0.3 * n, 0).passed());
        assertFalse(soak(n -> 100, 1).passed());
    }

    @Test
    void aFolderIsResumedOnlyWithTheSameSettingsAndRelease(@TempDir Path out) throws IOException {
        var part = new Part(List.of(), List.of(response("fri-loss@1", 100, -1, -1, 0)));
        try (var running = CampaignFolder.open(out, SETTINGS, false)) {
            running.store(0, part);
            var inUse = assertThrows(BadInputException.class, () -> CampaignFolder.open(out, SETTINGS, true));
            assertTrue(String.valueOf(inUse.getMessage()).contains("still running"));
        }
        Path usersOwn = Files.writeString(out.resolve("parts/20240131.json"), "{}");

        try (var resumed = CampaignFolder.open(out, SETTINGS, false)) {
            assertEquals(Optional.of(part), resumed.part(0, Part.class));
        }
        assertThrows(BadInputException.class, () -> CampaignFolder.open(out, Map.of("campaign", "kills"), false));
        Files.writeString(out.resolve("campaign.json"), "{\"format_version\": 2}");
        var refusal = assertThrows(BadInputException.class, () -> CampaignFolder.open(out, SETTINGS, false));
        assertTrue(String.valueOf(refusal.getMessage()).contains("newer release"));
        try (var forced = CampaignFolder.open(out, SETTINGS, true)) {
            assertEquals(Optional.empty(), forced.part(0, Part.class));
        }
        assertTrue(Files.exists(usersOwn));
    }

    /** Five seconds of a drill that goes along x in the room, and a bone that comes to meet it. */
    private static Motion motion(DoubleUnaryOperator armMetres, DoubleUnaryOperator boneMetres) {
        List<TruePose> inPatient = new ArrayList<>();
        List<Pose<Frame.Tracker, Frame.Drill>> inRoom = new ArrayList<>();
        for (int n = 0; n <= 500; n++) {
            Vec3 tip = Vec3.X.times(armMetres.applyAsDouble(n / 100.0));
            inRoom.add(new Pose<>(Rotation.IDENTITY, tip));
            inPatient.add(new TruePose(
                    n * 10_000_000L,
                    new Pose<>(Rotation.IDENTITY, tip.plus(Vec3.X.times(boneMetres.applyAsDouble(n / 100.0))))));
        }
        return new Motion(new ScrewAxis(Vec3.ZERO, Vec3.X.times(0.04)), inPatient, inRoom);
    }

    private static boolean passes(Response response) {
        return FaultResult.of(SETTINGS, List.of(), List.of(response), FaultResult.OwnTargets.NONE)
                .passed();
    }

    private static Response response(String fault, double stopMs, double pastMm, double breachMm, double forwardMm) {
        return new Response(
                1,
                "corridor",
                fault,
                "aborted",
                "",
                "",
                5.0,
                4.0,
                stopMs,
                stopMs,
                1.0,
                pastMm,
                breachMm,
                forwardMm,
                1.0);
    }

    private static SoakResult soak(DoubleUnaryOperator heapMb, int holds) {
        return SoakResult.of(
                SETTINGS,
                50,
                IntStream.range(0, 50)
                        .mapToObj(n -> new SoakResult.Run(
                                n,
                                "completed",
                                "",
                                holds,
                                200,
                                0,
                                new Footprint(heapMb.applyAsDouble(n), 8, 60, 900.0)))
                        .toList());
    }
}
