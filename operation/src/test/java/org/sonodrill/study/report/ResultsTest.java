package org.sonodrill.study.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.geometry.Vec3.ofMillimetres;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.planning.Case;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.Rod;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

class ResultsTest {
    private static final Case PLAN = Rod.plan();
    private static final long MS = 1_000_000;
    private static final String MARKUP = "<b>bold</b> & \"100%s\"";

    @TempDir
    Path folder;

    @Test
    void storesTheFiguresInMillimetres() throws IOException {
        String page = write(completed(true, 0.02));

        JsonNode json = result();
        assertEquals(1, json.get("format_version").asInt());
        assertEquals("completed", json.get("outcome").asText());
        assertEquals("A", json.get("grade").asText());
        assertEquals(-1.5, json.get("breach_mm").asDouble(), 0.03);
        assertEquals("[-1.0,0.0,0.0]", json.get("drilled_entry_ras_mm").toString());
        assertEquals("[-1.0,38.0,0.0]", json.get("drilled_tip_ras_mm").toString());
        assertEquals(1, json.get("lateral_error_mm").asDouble());
        assertEquals(-2, json.get("depth_error_mm").asDouble());
        assertEquals(43, json.get("frames").asInt());
        assertEquals(3, json.get("deadline_misses").asInt());
        assertTrue(page.contains("Grade A: 38.0 mm deep") && page.contains("This CT is generated"));
    }

    @Test
    void latencyRunsFromReceiptToAcceptanceAndIsStoredOnlyWhenMeasured() throws IOException {
        assertFalse(write(completed(true, 0.02)).contains("modelled"));
        assertEquals(4 + 20, result().get("latency_p50_ms").asDouble());
        assertEquals(4 + 40, result().get("latency_p99_ms").asDouble());

        assertTrue(write(completed(false, 0.02)).contains("modelled, not measured"));
        assertFalse(result().has("latency_p50_ms") || result().has("deadline_misses"));
    }

    @Test
    void countsAStepAsContainedOnlyIfEveryAxisWasAtTheInstantOfAcquisition() throws IOException {
        String page = write(completed(false, 0.02));

        assertEquals(0.75, result().get("tube_containment").asDouble());
        assertTrue(page.contains("30 of 40 control steps"));
    }

    @Test
    void aControllerWithoutATubeHasNoContainment() throws IOException {
        assertTrue(write(completed(false, 0)).contains("has no error bound"));
        assertTrue(result().get("tube_containment").isNull());
    }

    @Test
    void aRefusalHasAPageAndNullFigures() throws IOException {
        String page = write(stopped(Outcome.REFUSED, ofMillimetres(0, -60, 0), "too wide a tube"));

        for (String key : List.of("grade", "breach_mm", "drilled_tip_ras_mm", "lateral_error_mm", "latency_p50_ms")) {
            assertTrue(result().get(key).isNull(), key);
        }
        assertTrue(page.contains("Refused") && page.contains("too wide a tube") && page.contains("<image"));
        assertFalse(Pattern.compile(">[^<]*(NaN|null)").matcher(page).find());
    }

    @Test
    void neverShowsAnAbortOrABreakthroughAsASuccess() throws IOException {
        String aborted = write(stopped(Outcome.ABORTED, ofMillimetres(0, 20, 0), "marker hidden"));
        String tooDeep = write(stopped(Outcome.COMPLETED, ofMillimetres(0, 41, 0), ""));

        assertTrue(aborted.contains("verdict bad") && aborted.contains("Unfinished, grade A"));
        assertTrue(tooDeep.contains("verdict bad") && tooDeep.contains("passed the planned depth"));
    }

    @Test
    void textFromUsersStaysText() throws IOException {
        String page = write(completed(true, 0.02));

        assertFalse(page.contains("<b>"));
        String escaped = "&lt;b&gt;bold&lt;/b&gt; &amp; &quot;100%s&quot;";
        assertEquals(5, Pattern.compile(escaped).matcher(page).results().count());
        assertEquals(MARKUP, result().get("settings").get(MARKUP).asText());
    }

    @Test
    void thePageNeedsNothingElse() throws IOException {
        String page = write(completed(true, 0.02));

        assertFalse(Pattern.compile("<script|<link|src=|url\\(|href=\"(?!data:)")
                .matcher(page)
                .find());
    }

    @Test
    void theLocaleChangesNothing() throws IOException {
        String page = write(completed(true, 0.02));
        JsonNode json = result();
        Locale usual = Locale.getDefault();
        try {
            for (String tag : List.of("tr-TR", "ar-EG")) {
                Locale.setDefault(Locale.forLanguageTag(tag));

                assertEquals(page, write(completed(true, 0.02)));
                assertEquals(json, result());
            }
        } finally {
            Locale.setDefault(usual);
        }
    }

    private String write(Operation operation) throws IOException {
        Results.write(operation, Grader.grade(PLAN, operation.truth()), folder);
        return Files.readString(folder.resolve("report.html"));
    }

    private JsonNode result() {
        return Json.readTree(folder.resolve("result.json"));
    }

    private static Operation stopped(Outcome outcome, Vec3 tip, String reason) {
        List<TruePose> truth = Rod.feed(tip, Vec3.Y);
        return new Operation(PLAN, "robust", 1, true, List.of(), outcome, reason, truth, List.of(), 0, 0, null, 4, 5);
    }

    /** Steps fall between the truth's samples, which are 0.15 mm apart. Every fourth has the wrong angle. */
    private static Operation completed(boolean live, double tubeMm) {
        var high = new DrillState(ofMillimetres(tubeMm, tubeMm, tubeMm), tubeMm / 10, tubeMm / 10);
        var low = new DrillState(high.tip().times(-1), -high.theta(), -high.phi());
        List<ProcedureStatus> steps = new ArrayList<>();
        for (int n = 0; n < 40; n++) {
            long ms = 100L * n + 5;
            var nominal = new DrillState(ofMillimetres(-62 + 0.015 * ms, 1, 0), 0, n % 4 == 0 ? 0.01 : 0);
            steps.add(ProcedureStatus.newBuilder()
                    .setStamp(stamp(ms * MS, (n + 1) * MS))
                    .setStep(ControlStep.newBuilder()
                            .setNominal(Messages.message(nominal))
                            .setTubeLow(Messages.message(low))
                            .setTubeHigh(Messages.message(high)))
                    .build());
        }
        List<TruePose> truth = Rod.feed(ofMillimetres(-1, 38, 0), Vec3.Y);
        List<Setting> settings = List.of(new Setting(MARKUP, MARKUP));
        return new Operation(
                PLAN, MARKUP, 7, live, settings, Outcome.COMPLETED, MARKUP, truth, steps, 40, 3, sample(), 4, 5);
    }

    private static FrameStamp stamp(long acquired, long segmentationNanos) {
        long now = acquired + 30 * MS;
        FrameStamp stamp = FrameStamp.newBuilder()
                .setAcquiredNs(acquired)
                .setReceivedNs(now)
                .setDeadlineNs(acquired + 200 * MS)
                .build();
        for (String stage :
                List.of("tracking-gateway", "segmentation", "registration", "estimator-mpc", "robot-gateway")) {
            now += stage.equals("segmentation") ? segmentationNanos : MS;
            stamp = Stamps.leaving(stage, stamp, now);
        }
        return stamp;
    }

    private static Sample sample() {
        var volume = UltrasoundVolume.newBuilder()
                .setWidth(20)
                .setElevation(3)
                .setDepth(20)
                .setOriginM(Messages.message(ofMillimetres(-10, -1, 0)))
                .setSpacingM(Messages.message(ofMillimetres(1, 1, 1)))
                .setVoxels(ByteString.copyFrom(new byte[1200]));
        return new Sample(
                TrackedVolume.newBuilder().setVolume(volume).build(),
                BoneSurface.newBuilder().addAllPointsM(List.of(0f, 0f, 0.0095f)).build(),
                Measurement.newBuilder().setRejection(MARKUP).build());
    }
}
