package org.sonodrill.evaluation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.world.World;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.Certificate;

/** Whole operations on a patient whose bone is not as labelled. */
class BudgetedRunTest {
    private static final Case PLAN = GeneratedCases.demo();
    private static final ErrorBudget ANATOMY =
            ErrorBudget.REALISTIC.only(Source.LABEL_SURFACE, Source.LABEL_SIZE, Source.LYING_PRONE);

    @Test
    void withItsBudgetTheOperationIsDoneUnderACertificateFromWhatTheProbeSaw() {
        Operation operation = run(ANATOMY, ANATOMY);

        assertEquals(Outcome.COMPLETED, operation.outcome(), operation.reason());
        Certificate binding = operation.lastCertificate().orElseThrow();
        assertFalse(binding.getBudgeted().getExpected());
        assertFalse(binding.getGrade().isEmpty());
        assertEquals(
                Source.LABEL_SURFACE.key(), binding.getBudgeted().getSources(0).getSource());
    }

    @Test
    void anArmWhoseBaseIsOffIsLearntBeforeItIsJudgedAndASkiddingBitIsSeatedSlowly() {
        ErrorBudget mechanics = ErrorBudget.REALISTIC.only(Source.ROBOT_BASES, Source.BIT);
        ErrorBudget world =
                ErrorBudget.of(size -> mechanics.written(size) * (size.source() == Source.ROBOT_BASES ? 2 : 1));

        Operation untold = run(ErrorBudget.IDEAL, world);
        Operation told = run(world, world);

        assertEquals(Outcome.ABORTED, untold.outcome(), untold.reason());
        assertEquals(Outcome.COMPLETED, told.outcome(), told.reason());
        long seating = told.steps().stream()
                .mapToDouble(status -> status.getStep().getNominal().getTipM().getX()
                        + PLAN.screw().lengthMetres())
                .filter(pastEntry -> pastEntry > 0 && pastEntry < 0.004)
                .count();
        assertTrue(seating >= 45, seating + " frames");
    }

    @Test
    void aPatientFarBeyondTheBudgetIsRefused() {
        Operation operation = run(ANATOMY.scaled(0.2), ANATOMY.scaled(2.5));

        assertEquals(Outcome.REFUSED, operation.outcome(), operation.reason());
        assertTrue(operation.reason().contains("mismatch"), operation.reason());
    }

    private static Operation run(ErrorBudget told, ErrorBudget truly) {
        var trial = new Trial(
                PLAN.with(PLAN.assumptions().with(told)),
                Steering.of(ControllerCatalog.DEFAULT, NoiseModel.shipped()),
                1,
                BenchSettings.defaults().with(World.of(truly)),
                List.of());
        try (BoneDetector detector = Detectors.standard()) {
            return LockStepRun.run(trial, detector, status -> {});
        }
    }
}
