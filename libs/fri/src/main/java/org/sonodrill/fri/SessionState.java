package org.sonodrill.fri;

/** The state of a session, in the order of the wire's values. Only the robot's controller changes it. */
public enum SessionState {
    IDLE,
    /** The connection is too poor to command. */
    MONITORING_WAIT,
    MONITORING_READY,
    /** The controller waits for the client to mirror its interpolator's position. */
    COMMANDING_WAIT,
    COMMANDING_ACTIVE;

    public boolean isCommanding() {
        return this == COMMANDING_WAIT || this == COMMANDING_ACTIVE;
    }
}
