package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ArmCommandMode;
import org.sonodrill.v1.ArmHistory;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TimelineEntry;
import org.sonodrill.v1.TimelineEntry.Kind;
import org.sonodrill.v1.VoidCause;

/** What voids the default controller's certificate, and what does not. */
class CertificateTest {
    private final ObedientRig rig = ObedientRig.corridor();

    @Test
    void itOutlastsABlindHoldAndAHeldRetractionAndTheTimelineTellsOfBoth() {
        rig.drillIntoBone();
        assertEquals(28, rig.silence(Duration.ofSeconds(3)).getFramesMissed());
        rig.backOff(0.003);
        assertEquals(30, rig.frames(3).getFramesMissed());
        rig.procedure.resume();
        assertEquals(PROCEDURE_STATE_DONE, rig.frames(150).getState());
        rig.procedure.retract();
        assertTrue(rig.frames(10).hasStep());
        rig.procedure.hold();
        rig.frames(10);
        assertEquals(PROCEDURE_STATE_RETRACT, rig.procedure.resume().getState());

        ProcedureStatus end = rig.frames(80);

        assertEquals(RETRACTION_STATE_FINISHED, end.getRetraction().getState());
        assertEquals("A", end.getCertificate().getGrade());
        assertEquals(0, rig.blindTargets);
        assertEquals(
                List.of(
                        Kind.KIND_STARTED,
                        Kind.KIND_PAUSED,
                        Kind.KIND_HELD,
                        Kind.KIND_RESUMED,
                        Kind.KIND_GOAL_REACHED,
                        Kind.KIND_RETRACTING,
                        Kind.KIND_RETRACTION_STOPPED,
                        Kind.KIND_RETRACTING,
                        Kind.KIND_RETRACTED),
                end.getTimelineList().stream().map(TimelineEntry::getKind).toList());
    }

    @ParameterizedTest
    @EnumSource(names = {"VOID_CAUSE_DOUBT", "VOID_CAUSE_PATIENT_MOVED", "VOID_CAUSE_FORCE", "VOID_CAUSE_ARM_STOPPED"})
    void afterAVoidingHoldResumeNeedsAFreshRegistrationAndTheOperatorsWord(VoidCause cause) {
        rig.drillIntoBone();
        switch (cause) {
            case VOID_CAUSE_DOUBT -> rig.backOff(-0.001);
            case VOID_CAUSE_PATIENT_MOVED -> rig.moveBoneBy(Vec3.X.times(0.005));
            case VOID_CAUSE_FORCE -> rig.newtons = 70;
            default ->
                rig.drillArm = arm -> arm.setHistory(ArmHistory.newBuilder().setMaxLinkGapNs(170_000_000));
        }
        assertVoid(cause, rig.frame());
        rig.newtons = 0;

        ProcedureStatus held = rig.frames(20);
        assertTrue(held.getHold().getNeedsRegistration() && held.getHold().getNeedsConsent());
        assertThrows(IllegalStateException.class, () -> rig.procedure.resume(true));
        rig.registerAfresh();
        assertEquals("", rig.frames(12).getHold().getObstacle());
        assertThrows(IllegalStateException.class, rig.procedure::resume);
        assertEquals(PROCEDURE_STATE_DRILLING, rig.procedure.resume(true).getState());

        ProcedureStatus end = rig.frames(250);
        assertEquals(PROCEDURE_STATE_DONE, end.getState(), end.getReason());
        assertVoid(cause, end);
    }

    @Test
    void aJumpCountsInAHoldThatHadAnotherCause() {
        rig.drillIntoBone();
        rig.silence(Duration.ofSeconds(2));
        assertFalse(rig.frames(3).getHold().getNeedsConsent());

        rig.moveBoneBy(Vec3.Y.times(0.005));

        assertVoid(VoidCause.VOID_CAUSE_PATIENT_MOVED, rig.frames(5));
        assertThrows(IllegalStateException.class, rig.procedure::resume);
    }

    @Test
    void anotherArmModeOrDetectorShowsBeforeTheStartAndStopsNothing() {
        rig.drillArm = arm -> arm.setCommandMode(ArmCommandMode.ARM_COMMAND_MODE_POSITION);
        assertVoid(VoidCause.VOID_CAUSE_ARM_MODE, rig.frame());
        rig.drillArm = arm -> arm;
        rig.detector = "the usual";
        assertEquals("A", rig.frame().getCertificate().getGrade());

        rig.detector = "another";
        rig.drillIntoBone();

        assertVoid(VoidCause.VOID_CAUSE_PERCEPTION, rig.frame());
    }

    @Test
    void aRetractionWaitsForFramesAndVoidsItOnlyIfItGoesOnBlind() {
        rig.drillIntoBone();
        rig.procedure.hold();
        rig.procedure.retract();
        rig.frames(2);
        assertEquals("A", rig.silence(Duration.ofSeconds(1)).getCertificate().getGrade());

        ProcedureStatus end = rig.silence(Duration.ofSeconds(10));

        assertEquals(RETRACTION_STATE_FINISHED, end.getRetraction().getState());
        assertVoid(VoidCause.VOID_CAUSE_UNSTEERED, end);
    }

    @Test
    void whatHappensOnceTheDrillHasLeftTheBoneDoesNotCount() {
        rig.drillIntoBone();
        rig.procedure.hold();
        rig.procedure.retract();
        while (rig.depth() > -0.055) {
            rig.frame();
        }

        rig.newtons = 70;

        assertEquals("A", rig.frames(3).getCertificate().getGrade());
    }

    @Test
    void theOperatorsHoldCountsTheTimeDown() {
        rig.drillIntoBone();
        assertEquals(112, rig.procedure.hold().getSecondsLeft());
        ProcedureStatus late = rig.frames(1100);
        assertEquals(PROCEDURE_STATE_HOLD, late.getState());
        assertEquals(2, late.getSecondsLeft());

        ProcedureStatus end = rig.frames(30);

        assertEquals(PROCEDURE_STATE_ABORTED, end.getState());
        assertVoid(VoidCause.VOID_CAUSE_TIME_LIMIT, end);
    }

    private static void assertVoid(VoidCause cause, ProcedureStatus status) {
        assertEquals(
                cause,
                status.getCertificate().getVoidCause(),
                status.getCertificate().getVoidReason());
        assertEquals("", status.getCertificate().getGrade());
        assertEquals("A", status.getCertificate().getPromisedGrade());
    }
}
