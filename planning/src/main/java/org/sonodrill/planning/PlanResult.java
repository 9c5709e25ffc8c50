package org.sonodrill.planning;

import java.util.List;

/** What the planner made of a pedicle. */
public sealed interface PlanResult {
    /** Returns what the user should look at before trusting the result, one sentence or two each. */
    List<String> warnings();

    /** A screw and a probe pose that passed every check. */
    record Planned(Case plan, List<String> warnings) implements PlanResult {
        public Planned {
            warnings = List.copyOf(warnings);
        }
    }

    /**
     * The input could be read, but the labels are wrong or the operation would not be safe.
     *
     * @param widthMetres the diameter of the widest straight corridor found, or of that about the given axis; 0 if none was measured
     */
    record Refused(String reason, double widthMetres, List<String> warnings) implements PlanResult {
        public Refused {
            warnings = List.copyOf(warnings);
        }
    }
}
