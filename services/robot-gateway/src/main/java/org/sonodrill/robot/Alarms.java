package org.sonodrill.robot;

import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_FORCE;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_LINK_LOST;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_SAFETY_STOP;

import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.DrillSpec;

/** The reasons for which one arm latches a hold. They are worded beforehand, since the reply thread raises them. */
final class Alarms {
    final Latch.Reason force;
    private final Latch.Reason safetyStop;
    private final Latch.Reason drivesOff;
    private final Latch.Reason silent;
    private final Latch.Reason notCommanding;

    Alarms(String armName, DrillSpec limits) {
        String arm = "the " + armName + " arm";
        force = new Latch.Reason(
                ROBOT_HOLD_CAUSE_FORCE,
                "the force on " + arm + " exceeded " + Math.round(limits.maxForceNewtons()) + " N, or its moment "
                        + Math.round(limits.maxMomentNewtonMetres()) + " N·m");
        safetyStop = new Latch.Reason(ROBOT_HOLD_CAUSE_SAFETY_STOP, arm + " reported a safety stop");
        drivesOff = new Latch.Reason(ROBOT_HOLD_CAUSE_SAFETY_STOP, arm + " switched its drives off");
        silent = new Latch.Reason(ROBOT_HOLD_CAUSE_LINK_LOST, arm + " lost its FRI link: its controller fell silent");
        notCommanding = new Latch.Reason(
                ROBOT_HOLD_CAUSE_LINK_LOST, arm + " lost its FRI link: its controller stopped taking commands");
    }

    /** Returns what is wrong with the arm now, if anything. */
    Latch.@Nullable Reason raisedBy(ArmState state, long nowNanos) {
        if (state.isSilent(nowNanos)) {
            return silent;
        }
        if (state.safetyState != 0) {
            return safetyStop;
        }
        if (!state.isCommandable(nowNanos)) {
            return state.session.isCommanding() && !state.drivesActive ? drivesOff : notCommanding;
        }
        return state.overloaded ? force : null;
    }
}
