package org.sonodrill.operation.grade;

/** A sound file or measurement from which no grade can be had. The message is the cause, in words for the user. */
public final class NotGradedException extends Exception {
    private static final long serialVersionUID = 1;

    NotGradedException(String cause) {
        super(cause);
    }
}
