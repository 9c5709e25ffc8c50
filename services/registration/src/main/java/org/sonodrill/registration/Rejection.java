package org.sonodrill.registration;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import org.sonodrill.messages.RejectionCauses;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RejectionCause;

/** Why a frame must not be used: a cause for programs, and its details for the operator. */
record Rejection(RejectionCause cause, String details) {
    @FormatMethod
    static Rejection of(RejectionCause cause, String format, Object... values) {
        return new Rejection(cause, String.format(Locale.ROOT, format, values));
    }

    Measurement.Builder addTo(Measurement.Builder measurement) {
        return measurement.setRejectionCause(cause).setRejection(RejectionCauses.words(cause) + ": " + details);
    }
}
