package org.sonodrill.estimator.control;

/**
 * How far the nominal state has come.
 *
 * @param reason why it stopped short; otherwise empty
 */
public record Progress(Status status, String reason) {
    public static final Progress ADVANCING = new Progress(Status.ADVANCING, "");
    public static final Progress ARRIVED = new Progress(Status.ARRIVED, "");

    public enum Status {
        ADVANCING,
        /** At rest at the goal, less its depth margin. */
        ARRIVED,
        /** At rest more than 4 mm from the goal. */
        STOPPED_SHORT
    }

    static Progress stoppedShort(String cause) {
        return new Progress(Status.STOPPED_SHORT, "cannot reach the goal: " + cause);
    }
}
