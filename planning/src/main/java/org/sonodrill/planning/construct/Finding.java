package org.sonodrill.planning.construct;

/**
 * Something that a surgeon should know of a screw.
 *
 * @param forbids whether a construct may not hold the screw as it is
 * @param text one sentence, which says whether the drill or the screw is meant
 */
public record Finding(Kind kind, boolean forbids, String text) {
    public enum Kind {
        DRILL_BREACHES,
        SCREW_BREACHES,
        NEAR_FRONT_CORTEX,
        TOUCHES_JOINT_ABOVE,
        TOUCHES_NEIGHBOUR,
        TOUCHES_SCREW,
        HEADS_TOUCH,
        STANDS_PROUD,
        SHORT_OF_HOLE,
        LOW_DENSITY,
        APPROACH_LEAVES_CT,
        BIT_TOO_SHORT
    }
}
