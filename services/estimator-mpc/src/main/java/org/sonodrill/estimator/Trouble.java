package org.sonodrill.estimator;

import org.sonodrill.v1.HoldCause;

/** A reason not to feed: its kind, and words for the operator. */
record Trouble(HoldCause cause, String words) {
    static final Trouble NO_FRAMES = new Trouble(HoldCause.HOLD_CAUSE_SERVICE_LOST, "no measurement arrives in time");
    static final Trouble ROBOT_SILENT =
            new Trouble(HoldCause.HOLD_CAUSE_SERVICE_LOST, "robot-gateway does not answer in time");
}
