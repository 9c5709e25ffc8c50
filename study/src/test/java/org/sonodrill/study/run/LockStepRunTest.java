package org.sonodrill.study.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.Instruments;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;

class LockStepRunTest {
    private static final String CONTROLLER = "robust-subgaussian";

    private static Case plan;
    private static BoneDetector detector;
    private static Operation first;

    @BeforeAll
    static void drillOnce() {
        plan = GeneratedCases.demo();
        detector = Detectors.standard();
        first = run(1, detector);
    }

    @AfterAll
    static void close() {
        detector.close();
    }

    @Test
    void theSameSeedGivesTheSameRunEvenWithImagesSharedBetweenControllers() {
        List<Operation> both = LockStepRun.compare(trial(1), List.of("position", CONTROLLER), detector);

        assertEquals(Outcome.COMPLETED, first.outcome(), first.reason());
        assertEquals(first.truth(), both.get(1).truth());
        assertEquals(first.steps(), both.get(1).steps());
        assertNotEquals(first.truth(), both.get(0).truth());
    }

    @Test
    void theDrillNeverTouchesThePlannedProbe() {
        var probeFromPatient = plan.probe().patientFromProbe().inverse();

        for (TruePose pose : first.truth().subList(400, first.truth().size())) {
            assertTrue(Instruments.gapMetres(probeFromPatient.times(pose.patientFromDrill())) > 0);
        }
    }

    @Test
    void controlFollowsWhatIsSeenAndNotWhatIsTrue() {
        int columns = 5;
        BoneDetector squinting = (slices, probabilities) -> {
            detector.detect(slices, probabilities);
            System.arraycopy(probabilities, 0, probabilities, columns, probabilities.length - columns);
        };

        Operation misled = run(1, squinting);

        Vec3 sideways = plan.probe().patientFromProbe().rotate(Vec3.X);
        assertEquals(Outcome.COMPLETED, misled.outcome(), misled.reason());
        assertEquals(columns * 0.0003, tipOf(misled).minus(tipOf(first)).dot(sideways), 0.0004);
    }

    @Test
    void aBlindSystemRefusesAndNeverMoves() {
        Operation blind = run(2, (slices, probabilities) -> Arrays.fill(probabilities, 0));

        Vec3 start = blind.truth().get(0).patientFromDrill().origin();
        assertEquals(Outcome.REFUSED, blind.outcome());
        assertTrue(blind.reason().contains("empty view"), blind.reason());
        assertTrue(tipOf(blind).distanceTo(start) < 0.0025, "only breathing has moved the patient");
        assertNotEquals(first.truth().get(0), blind.truth().get(0), "another seed starts elsewhere");
    }

    private static Vec3 tipOf(Operation operation) {
        return operation
                .truth()
                .get(operation.truth().size() - 1)
                .patientFromDrill()
                .origin();
    }

    private static Operation run(long seed, BoneDetector eyes) {
        return LockStepRun.run(trial(seed), eyes, status -> {});
    }

    private static Trial trial(long seed) {
        return new Trial(
                plan, Steering.of(CONTROLLER, NoiseModel.shipped()), seed, BenchSettings.defaults(), List.of());
    }
}
