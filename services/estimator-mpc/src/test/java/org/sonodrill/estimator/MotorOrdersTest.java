package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.sonodrill.v1.DrillMotor;
import org.sonodrill.v1.ProcedureState;

class MotorOrdersTest {
    private final ObedientRig rig = new ObedientRig("position", 0.0001, setup -> setup.setAttended(true));

    @Test
    void onlyTheFeedAsksForTheMotor() {
        rig.drillArm = arm -> arm.setMotor(DrillMotor.DRILL_MOTOR_OFF);
        rig.drillIntoBone();
        assertEquals(rig.targets, rig.motorTargets);

        rig.procedure.hold();
        assertTargetsLeaveItOff();

        rig.procedure.resume();
        int before = rig.motorTargets;
        assertEquals(ProcedureState.PROCEDURE_STATE_DONE, rig.frames(150).getState());
        assertTrue(rig.motorTargets > before);
        assertTargetsLeaveItOff();

        rig.procedure.retract();
        assertTargetsLeaveItOff();
    }

    @Test
    void noTargetNamesAMotorThatIsNotSwitched() {
        rig.drillIntoBone();

        assertEquals(0, rig.motorTargets);
    }

    private void assertTargetsLeaveItOff() {
        int targets = rig.targets;
        int motorTargets = rig.motorTargets;
        rig.frames(10);

        assertEquals(targets + 10, rig.targets);
        assertEquals(motorTargets, rig.motorTargets);
    }
}
