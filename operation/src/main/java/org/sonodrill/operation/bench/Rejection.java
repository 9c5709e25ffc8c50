package org.sonodrill.operation.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Ends a calibration that cannot be trusted or cannot go on. Nothing is written, and the message says what to do. */
public final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1;

    Rejection(String reason) {
        super(reason);
    }

    @FormatMethod
    static Rejection of(String format, Object... values) {
        return new Rejection(String.format(Locale.ROOT, format, values));
    }
}
