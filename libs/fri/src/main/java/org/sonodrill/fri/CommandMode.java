package org.sonodrill.fri;

/** What the controller wants in each command, in the order of the wire's values. */
public enum CommandMode {
    NONE,
    POSITION,
    WRENCH,
    /** A position for the joints' springs, and a torque to add to theirs. */
    TORQUE,
    CARTESIAN_POSE;

    /** Returns whether this library can write the mode's commands. */
    public boolean isSupported() {
        return this == POSITION || this == TORQUE;
    }
}
