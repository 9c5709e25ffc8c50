package org.sonodrill.plugins;

import org.apiguardian.api.API;

/** Python code has not answered as it must. The message is one line, and the stack that matters is Python's. */
@API(status = API.Status.INTERNAL)
public final class PythonFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String traceback;

    PythonFailure(String message, String traceback) {
        super(message, null, false, false);
        this.traceback = traceback;
    }

    /** Says whether the code raised an exception. If not, it has died, hung or answered nonsense. */
    public boolean wasRaised() {
        return !traceback.isEmpty();
    }

    String traceback() {
        return traceback;
    }

    /** The guards quote it to the operator, who has no use for a Java class's name. */
    @Override
    @SuppressWarnings("OverrideThrowableToString")
    public String toString() {
        return String.valueOf(getMessage());
    }
}
