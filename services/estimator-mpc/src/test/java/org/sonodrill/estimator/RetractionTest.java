package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_STOPPED;

import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ProcedureStatus;

class RetractionTest {
    private final ObedientRig rig = new ObedientRig("position", 0.0001);

    @BeforeEach
    void drill() {
        assertThrows(IllegalStateException.class, rig.procedure::retract, "nothing has moved");
        rig.drillIntoBone();
    }

    @Test
    void afterTheGoalItFollowsTheBoneBackAndKeepsTheOutcome() {
        assertThrows(IllegalStateException.class, rig.procedure::retract, "it is feeding");
        assertEquals(PROCEDURE_STATE_DONE, rig.frames(150).getState());

        ProcedureStatus status = rig.procedure.retract();
        for (int n = 0; n < 120 && status.getState() == PROCEDURE_STATE_RETRACT; n++) {
            rig.moveBoneBy(Vec3.Y.times(0.0001));
            double before = rig.depth();
            status = rig.frame();
            assertTrue(rig.depth() <= before + 1e-9);
            assertEquals(0, rig.state().lateralMetres(), 2e-4);
        }

        assertEquals(PROCEDURE_STATE_DONE, status.getState());
        assertEquals(RETRACTION_STATE_FINISHED, status.getRetraction().getState());
        assertEquals(ObedientRig.START.x(), rig.depth(), 0.0011);
        assertEquals(0, rig.blindTargets);
    }

    @Test
    void withoutFramesItGoesBackAlongTheBitAndSaysSo() {
        String reason = rig.silence(Duration.ofSeconds(8)).getReason();

        rig.procedure.retract();
        ProcedureStatus end = rig.silence(Duration.ofSeconds(8));

        assertEquals(PROCEDURE_STATE_ABORTED, end.getState());
        assertEquals(reason, end.getReason());
        assertEquals(RETRACTION_STATE_FINISHED, end.getRetraction().getState());
        assertTrue(end.getRetraction().getEnding().endsWith("the bone was not in view"));
        assertEquals(ObedientRig.START.x(), rig.depth(), 0.0011);
        assertEquals(0, rig.state().lateralMetres(), 1e-5);
    }

    @Test
    void itGoesOnBlindWhenTheFramesStop() {
        rig.procedure.hold();
        rig.procedure.retract();
        assertTrue(rig.frames(10).getRetraction().getSeen());

        ProcedureStatus end = rig.silence(Duration.ofSeconds(8));

        assertEquals(RETRACTION_STATE_FINISHED, end.getRetraction().getState());
        assertFalse(end.getRetraction().getSeen());
        assertEquals(PROCEDURE_STATE_ABORTED, end.getState());
    }

    @Test
    void afterAJumpItDoesNotBelieveTheFits() {
        rig.moveBoneBy(Vec3.Y.times(0.005));
        rig.frames(10);

        assertFalse(rig.procedure.retract().getRetraction().getSeen());
    }

    @Test
    void forceOrTheOperatorStopsItAndItCanBeTakenUpAgain() {
        rig.procedure.abort("enough");
        rig.procedure.retract();
        rig.frames(5);
        assertEquals(
                RETRACTION_STATE_STOPPED, rig.procedure.hold().getRetraction().getState());
        rig.procedure.retract();
        rig.newtons = 70;

        ProcedureStatus stopped = rig.frames(5);
        assertEquals(RETRACTION_STATE_STOPPED, stopped.getRetraction().getState());
        assertEquals(
                rig.depth() - ObedientRig.START.x(), stopped.getRetraction().getRemainingM(), 1e-6);
        assertThrows(IllegalStateException.class, rig.procedure::retract);

        rig.newtons = 0;
        rig.frame();
        rig.procedure.retract();
        assertEquals(RETRACTION_STATE_FINISHED, rig.frames(80).getRetraction().getState());
    }

    @Test
    void anArmThatDoesNotFollowIsNotCalledOut() {
        rig.procedure.hold();
        rig.procedure.retract();
        rig.stuck = true;

        ProcedureStatus end = rig.frames(80);

        assertEquals(RETRACTION_STATE_STOPPED, end.getRetraction().getState());
        assertTrue(end.getRetraction().getEnding().contains("may still be in the patient"));
    }
}
