package org.sonodrill.robot;

import java.util.Locale;
import org.sonodrill.v1.RobotRefusalCause;

/** Why a target is not followed: a kind for counting, and words for the operator. */
record Refusal(Kind kind, String words) {
    enum Kind {
        NOT_PREPARED,
        NOT_COMMANDABLE,
        HELD,
        NOT_THE_COMMANDER,
        INVALID,
        STALE,
        OUT_OF_ORDER,
        TOO_FAR,
        TOO_FAST,
        OUTSIDE_WORKSPACE,
        UNREACHABLE,
        TOO_CLOSE;

        RobotRefusalCause cause() {
            return RobotRefusalCause.valueOf("ROBOT_REFUSAL_CAUSE_" + name());
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
