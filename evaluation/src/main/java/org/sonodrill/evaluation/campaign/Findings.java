package org.sonodrill.evaluation.campaign;

import java.util.ArrayList;
import java.util.List;

/** A campaign's targets, each in a sentence that says whether it was met. */
final class Findings {
    private final List<String> lines = new ArrayList<>();
    private boolean allMet = true;

    void target(boolean met, String sentence) {
        allMet &= met;
        lines.add((met ? "Met: " : "MISSED: ") + sentence + ".");
    }

    /** The target is that no operation did something. */
    void none(long operations, String did) {
        target(
                operations == 0,
                (operations == 0 ? "no" : operations) + (operations > 1 ? " operations " : " operation ") + did);
    }

    void add(String remark) {
        lines.add(remark);
    }

    boolean allMet() {
        return allMet;
    }

    List<String> lines() {
        return List.copyOf(lines);
    }
}
