package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_APPROACH;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_REGISTERING;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

class ProcedureTest {
    private final ObedientRig rig = new ObedientRig("robust-subgaussian", 0.0001);

    @Test
    void linesUpInTheAirAndStopsShortOfTheGoal() {
        List<ProcedureState> states = new ArrayList<>();
        rig.start();

        for (int n = 0; n < 400; n++) {
            ProcedureState state = rig.frame().getState();
            if (!states.contains(state)) {
                states.add(state);
            }
            assertTrue(rig.state().lateralMetres() < 1e-4 || rig.depth() < ObedientRig.START.x() + 1e-9);
            assertTrue(rig.depth() < 0);
        }

        assertEquals(List.of(PROCEDURE_STATE_APPROACH, PROCEDURE_STATE_DRILLING, PROCEDURE_STATE_DONE), states);
        assertTrue(rig.depth() > -0.002);
    }

    @Test
    void movesNothingUntilItIsReadyAndStarted() {
        rig.frames(5);
        assertThrows(IllegalStateException.class, rig.procedure::start);

        assertEquals(PROCEDURE_STATE_READY, rig.frames(20).getState());
        assertEquals(0, rig.targets);
    }

    @Test
    void isNotReadyWithTheDrillFarFromThePlan() {
        rig.moveBoneBy(Vec3.Y.times(0.03));

        ProcedureStatus status = rig.frames(20);

        assertEquals(PROCEDURE_STATE_REGISTERING, status.getState());
        assertTrue(status.getReason().contains("off the planned axis"), status.getReason());
    }

    @Test
    void refusesAtOnceIfTheTubeCannotPassTheThroat() {
        ProcedureStatus status = new ObedientRig("robust-subgaussian", 0.0004).procedure.tick();

        assertEquals(PROCEDURE_STATE_ABORTED, status.getState());
        assertTrue(status.getRefused());
        assertTrue(status.getReason().contains("funnel"), status.getReason());
    }

    @Test
    void aMissedFramePausesTheFeed() {
        rig.drillIntoBone();

        rig.silence(Duration.ofMillis(100));

        assertEquals(0, rig.frame().getStep().getNominalInput().getTipM().getX());
        assertTrue(rig.frame().getStep().getNominalInput().getTipM().getX() > 0);
        assertEquals(1, rig.frame().getFramesMissed());
    }

    @Test
    void actsOnNoFrameThatIsLateRejectedOrNotANumber() {
        rig.drillIntoBone();
        int sent = rig.targets;

        rig.frame(frame -> frame.getStampBuilder().setDeadlineNs(1));
        rig.frame(frame -> frame.getAcceptedBuilder().getStateBuilder().setPhiRad(Double.NaN));
        rig.frame(frame -> frame.setRejection("empty view"));
        ProcedureStatus status = rig.frame(
                frame -> frame.setRejection("wrong level").getStampBuilder().setDeadlineNs(1));

        assertEquals(sent, rig.targets);
        assertEquals(PROCEDURE_STATE_HOLD, status.getState());
        assertTrue(status.getReason().endsWith("wrong level"), status.getReason());
    }

    @Test
    void aFasterScannerDoesNotRaiseTheFeed() {
        rig.drillIntoBone();
        double before = rig.depth();
        rig.period = Duration.ofMillis(20);

        rig.frames(100);

        assertEquals(0.004, (rig.depth() - before) / 2, 0.0003);
    }

    @Test
    void theSlowVariantLearnsNothingFromTheFramesThatItSkips() {
        var slow = new ObedientRig("robust-subgaussian-3.3hz", 0.00005);
        slow.drillIntoBone();
        while (!slow.frame().getStep().hasMeasurement()) {
            // Wait for a step with a measurement; two without follow.
        }

        slow.moveBoneBy(Vec3.Y.times(0.001));

        assertFalse(slow.frames(2).getStep().hasMeasurement());
        assertEquals(-0.001, slow.state().tip().y(), 1e-5);
        slow.frame();
        assertEquals(0, slow.state().tip().y(), 2e-4);
    }
}
