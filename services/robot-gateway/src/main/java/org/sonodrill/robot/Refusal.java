package org.sonodrill.robot;

import java.util.Locale;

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
        UNREACHABLE;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
