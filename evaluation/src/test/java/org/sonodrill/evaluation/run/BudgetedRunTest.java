package org.sonodrill.evaluation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.evaluation.run.DemoCase.PLAN;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.messages.Messages;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.simulator.world.World;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.SweepProgress;

/** Whole operations on a patient whose bone is not as labelled. */
class BudgetedRunTest {
    private static final ErrorBudget ANATOMY =
            ErrorBudget.REALISTIC.only(Source.LABEL_SURFACE, Source.LABEL_SIZE, Source.LYING_PRONE);

    @Test
    void inTheRealisticWorldTheSweepFindsTheProbesCalibrationAndTheCertificateHolds() {
        // With twice its error, a calibration that went unnoticed would show in the hole.
        ErrorBudget world = ErrorBudget.of(
                size -> ErrorBudget.REALISTIC.written(size) * (size == ErrorBudget.Size.PROBE_SHIFT_RMS ? 2 : 1));
        Operation operation = run(world, world);

        assertEquals(Outcome.COMPLETED, operation.outcome(), operation.reason());
        SweepProgress sweep = operation.lastStatus().getSweep();
        assertEquals(sweep.getViewsPlanned() + 1, sweep.getPatient().getViews());
        Vec3 drawn = new SteadyErrors(world, 1).probe().tool().shiftMetres();
        Vec3 found = Messages.vec(sweep.getPatient().getCalibratedFromProbe().getTranslationM());
        assertTrue(
                found.minus(drawn).across(Vec3.Z).norm()
                        < 0.4 * drawn.across(Vec3.Z).norm(),
                found + " against " + drawn);
        Certificate binding = operation.lastCertificate().orElseThrow();
        assertFalse(binding.getBudgeted().getExpected());
        assertTrue(operation.grade().grade().name().compareTo(binding.getGrade()) <= 0, binding.toString());
        assertFalse(operation.grade().breakthrough());
        assertEquals(0, binding.getFirstContactM(), 0.003);
        assertTrue(binding.hasFirstContactM());
    }

    @Test
    void theSweepNarrowsTheExpectedBound() {
        Case plan = PLAN.with(PLAN.assumptions().with(ErrorBudget.REALISTIC));
        Steering steering = Steering.of(ControllerCatalog.DEFAULT, NoiseModel.shippedFor(ErrorBudget.REALISTIC));

        assertTrue(lateralVariance(steering, plan) < 0.6 * lateralVariance(steering.withSweep(false), plan));
        assertEquals(List.of(), steering.sweepOf(PLAN));
    }

    private static double lateralVariance(Steering steering, Case plan) {
        return steering.setup(plan, FrameTiming.DEFAULT).getSteadyBudget().getExpectedList().stream()
                .mapToDouble(error -> error.getCovariance(6) + error.getCovariance(12))
                .sum();
    }

    @Test
    @Tag("slow")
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
        assertTrue(seating >= 26, seating + " frames");
    }

    @Test
    @Tag("slow")
    void aPatientFarBeyondTheBudgetIsRefused() {
        Operation operation = run(ANATOMY.scaled(0.2), ANATOMY.scaled(2.5));

        assertEquals(Outcome.REFUSED, operation.outcome(), operation.reason());
        assertTrue(operation.reason().contains("mismatch"), operation.reason());
    }

    private static Operation run(ErrorBudget told, ErrorBudget truly) {
        var trial = new Trial(
                PLAN.with(PLAN.assumptions().with(told)),
                Steering.of(ControllerCatalog.DEFAULT, NoiseModel.shippedFor(told)),
                1,
                BenchSettings.defaults().with(World.of(truly)),
                List.of());
        try (BoneDetector detector = Detectors.standard()) {
            return LockStepRun.run(trial, detector, status -> {});
        }
    }
}
