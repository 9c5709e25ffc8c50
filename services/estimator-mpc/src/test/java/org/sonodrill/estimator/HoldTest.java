package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Outage;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TrackingStatus;

class HoldTest {
    private final ObedientRig rig = inBone(false);

    private static ObedientRig inBone(boolean attended) {
        var rig = new ObedientRig("position", 0.0001, setup -> setup.setAttended(attended));
        rig.drillIntoBone();
        return rig;
    }

    @Test
    void aSecondWithoutFramesIsAPauseThatEndsByItself() {
        ProcedureStatus paused = rig.silence(Duration.ofSeconds(1));

        assertEquals(PROCEDURE_STATE_HOLD, paused.getState());
        assertEquals(HoldCause.HOLD_CAUSE_MISSED_FRAMES, paused.getHold().getCause());
        assertFalse(paused.getHold().getLatched());
        assertEquals(PROCEDURE_STATE_HOLD, rig.frames(3).getState());
        assertEquals(PROCEDURE_STATE_DRILLING, rig.frame().getState());
        assertEquals(0, rig.frame().getLatchedHolds());
    }

    @Test
    void aLatchedHoldSendsNothingWhenTheFramesReturnAndEndsInAnAbort() {
        rig.silence(Duration.ofMillis(1500));
        int sent = rig.targets;

        assertLatched(HoldCause.HOLD_CAUSE_SERVICE_LOST, rig.frames(50));
        ProcedureStatus end = rig.frames(20);

        assertEquals(PROCEDURE_STATE_ABORTED, end.getState());
        assertEquals("held for 6 s: no measurement arrives in time", end.getReason());
        assertFalse(end.getRefused());
        assertEquals(sent, rig.targets);
        assertEquals(1, rig.holds);
        assertThrows(IllegalStateException.class, rig.procedure::resume);
    }

    @ParameterizedTest
    @CsvSource({"80, robot-gateway does not answer in time", "2, no measurement arrives in time"})
    void unansweredTargetsAreBlamedOnWhoeverTookTheTime(long leftMillis, String reason) {
        rig.silent = true;

        for (int n = 0; n < 16; n++) {
            rig.frame(frame ->
                    frame.getStampBuilder().setDeadlineNs(frame.getStamp().getAcquiredNs() + leftMillis * 1_000_000));
        }

        assertLatched(HoldCause.HOLD_CAUSE_SERVICE_LOST, rig.procedure.tick());
        assertEquals(reason, rig.procedure.tick().getReason());
    }

    @Test
    void resumeIsRefusedWhileTheCauseLastsAndThenBringsTheDrillGentlyBack() {
        var attended = inBone(true);
        double depth = attended.depth();
        attended.report(DeviceFaultKind.DEVICE_FAULT_KIND_MARKER_LOST);
        assertLatched(HoldCause.HOLD_CAUSE_TRACKING_LOST, attended.silence(Duration.ofSeconds(20)));
        attended.backOff(0.003);

        var refusal = assertThrows(IllegalStateException.class, attended.procedure::resume);
        assertTrue(String.valueOf(refusal.getMessage()).endsWith("MARKER_LOST"), refusal.getMessage());
        attended.procedure.observe(TrackingStatus.getDefaultInstance());
        assertThrows(IllegalStateException.class, attended.procedure::resume, "no frame has come yet");
        assertEquals("", attended.frames(3).getHold().getObstacle());
        assertEquals(PROCEDURE_STATE_DRILLING, attended.procedure.resume().getState());

        attended.frames(2);
        assertEquals(depth - 0.002, attended.depth(), 1e-5);
        assertEquals(PROCEDURE_STATE_DONE, attended.frames(150).getState());
    }

    @Test
    void theOperatorsHoldFollowsTheBoneUntilAFaultMakesItBlind() {
        rig.procedure.hold();
        rig.frames(2);
        double depth = rig.depth();

        for (int n = 0; n < 100; n++) {
            rig.moveBoneBy(new Vec3(-0.00005, 0.00005, 0));
            assertTrue(rig.frame().getHold().getFollowing());
        }
        assertLatched(HoldCause.HOLD_CAUSE_OPERATOR, rig.frame());
        assertEquals(depth, rig.depth(), 1e-4);
        assertEquals(0, rig.state().lateralMetres(), 1e-4);

        rig.report(DeviceFaultKind.DEVICE_FAULT_KIND_POSE_FROZEN);
        assertLatched(HoldCause.HOLD_CAUSE_TRACKING_LOST, rig.frame());
        assertFalse(rig.frame().getHold().getFollowing());
    }

    @Test
    void aJumpOfThePatientIsNotFollowedEvenIfItIsSpreadOverTwoFrames() {
        rig.moveBoneBy(Vec3.Z.times(0.002));
        rig.frame();
        int sent = rig.targets;
        rig.moveBoneBy(Vec3.Z.times(0.002));

        assertLatched(HoldCause.HOLD_CAUSE_PATIENT_MOVED, rig.frames(10));
        assertEquals(sent, rig.targets);
    }

    @Test
    void tooMuchForceLatchesAndBarsResumeWhileItLasts() {
        rig.newtons = 70;
        ProcedureStatus held = rig.frames(5);
        assertLatched(HoldCause.HOLD_CAUSE_FORCE, held);
        assertEquals("the force on the drill is still 70 N", held.getHold().getObstacle());
        assertThrows(IllegalStateException.class, rig.procedure::resume);

        rig.newtons = 0;
        assertLatched(HoldCause.HOLD_CAUSE_FORCE, rig.frames(5));
        rig.procedure.resume();
        assertEquals(PROCEDURE_STATE_DRILLING, rig.frames(5).getState());
    }

    @Test
    void aRefusedTargetLatches() {
        rig.refusal = "too fast";

        ProcedureStatus status = rig.frame();

        assertLatched(HoldCause.HOLD_CAUSE_ROBOT, status);
        assertTrue(status.getReason().endsWith("too fast"), status.getReason());
    }

    @Test
    void aLostGatewayLatchesAtOnce() {
        rig.procedure.observe(Outage.newBuilder().setService("tracking-gateway").build());

        assertLatched(HoldCause.HOLD_CAUSE_SERVICE_LOST, rig.procedure.tick());
    }

    @Test
    void anAttendedOperationHoldsWhenItsOperatorIsGone() {
        var attended = inBone(true);
        Outage gone = Outage.newBuilder().setService("operator").build();

        attended.procedure.observe(gone);
        rig.procedure.observe(gone);

        assertLatched(HoldCause.HOLD_CAUSE_OPERATOR, attended.frame());
        assertEquals(PROCEDURE_STATE_DRILLING, rig.frame().getState());
    }

    @Test
    void aFewRejectionsDoNotLatchButEveryOtherFrameForLongDoes() {
        for (int n = 0; n < 8; n++) {
            rig.frame(frame -> frame.setRejection("mismatch"));
        }
        assertEquals(PROCEDURE_STATE_DRILLING, rig.frames(6).getState());

        for (int n = 0; n < 30; n++) {
            rig.frame(frame -> frame.setRejection("mismatch"));
            rig.frame();
        }
        assertLatched(HoldCause.HOLD_CAUSE_BONE_LOST, rig.frame());
    }

    @Test
    void aSlowScannerNeedsNoHoldAndMayLoseThreeFrames() {
        var slow = new ObedientRig("position", 0.0001, setup -> setup.setFramePeriodNs(300_000_000));
        slow.period = Duration.ofMillis(300);
        slow.start();
        for (int n = 0; n < 30; n++) {
            assertFalse(slow.frame().hasHold());
        }

        slow.silence(Duration.ofMillis(900));
        ProcedureStatus end = slow.frames(60);

        assertEquals(PROCEDURE_STATE_DONE, end.getState());
        assertEquals(0, end.getLatchedHolds());
    }

    @Test
    void aDrillThatCannotFollowTheBoneAtItsGoalIsStillDoneAndSaysWhy() {
        assertEquals("", rig.frames(150).getReason());

        ProcedureStatus blind = rig.silence(Duration.ofSeconds(2));

        assertEquals(PROCEDURE_STATE_DONE, blind.getState());
        assertEquals("no measurement arrives in time", blind.getReason());
    }

    private static void assertLatched(HoldCause cause, ProcedureStatus status) {
        assertEquals(PROCEDURE_STATE_HOLD, status.getState(), status.getReason());
        assertTrue(status.getHold().getLatched());
        assertEquals(cause, status.getHold().getCause(), status.getReason());
    }
}
