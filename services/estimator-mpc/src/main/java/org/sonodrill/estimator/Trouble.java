package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_MISSED_FRAMES;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_OPERATOR;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_SERVICE_LOST;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_UNSPECIFIED;

import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.ReasonKind;

/** A reason not to feed: the hold that it leads to, what it is about, and words for the operator. */
record Trouble(HoldCause cause, ReasonKind kind, String words) {
    static final Trouble NONE = of(ReasonKind.REASON_KIND_UNSPECIFIED, "");
    static final Trouble NO_FRAMES =
            new Trouble(HOLD_CAUSE_SERVICE_LOST, ReasonKind.REASON_KIND_FRAMES_LATE, "no measurement arrives in time");
    static final Trouble ROBOT_SILENT = new Trouble(
            HOLD_CAUSE_SERVICE_LOST, ReasonKind.REASON_KIND_ROBOT_LATE, "robot-gateway does not answer in time");
    static final Trouble SETTLING = new Trouble(
            HOLD_CAUSE_MISSED_FRAMES, ReasonKind.REASON_KIND_SETTLING, "waiting for the registration to settle");

    /** Returns a reason that leads to no hold. */
    static Trouble of(ReasonKind kind, String words) {
        return new Trouble(HOLD_CAUSE_UNSPECIFIED, kind, words);
    }

    static Trouble byOperator(String words) {
        return new Trouble(HOLD_CAUSE_OPERATOR, ReasonKind.REASON_KIND_OPERATOR, words);
    }

    Trouble after(String prefix) {
        return new Trouble(cause, kind, prefix + words);
    }
}
