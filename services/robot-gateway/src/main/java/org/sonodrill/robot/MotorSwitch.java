package org.sonodrill.robot;

import org.sonodrill.fri.Attachments;
import org.sonodrill.fri.BooleanOutput;
import org.sonodrill.v1.DrillMotor;

/** The controller's output that runs the drill's motor. Both of its values are encoded beforehand. */
final class MotorSwitch {
    /** As of the last message that was read. */
    final BooleanOutput output;

    private final Attachments on;
    private final Attachments off;

    /** Throws IllegalArgumentException if no output can have the name. */
    MotorSwitch(String name) {
        output = new BooleanOutput(name);
        on = Attachments.NONE.withBoolean(name, true);
        off = Attachments.NONE.withBoolean(name, false);
    }

    DrillMotor reported() {
        if (!output.present) {
            return DrillMotor.DRILL_MOTOR_NOT_LISTED;
        }
        return output.on ? DrillMotor.DRILL_MOTOR_ON : DrillMotor.DRILL_MOTOR_OFF;
    }

    /** Every answer carries the value, since any may be lost. A controller takes only an output that it has listed. */
    Attachments order(boolean run) {
        if (!output.present) {
            return Attachments.NONE;
        }
        return run ? on : off;
    }
}
