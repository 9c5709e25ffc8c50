package org.sonodrill.operation.rig;

import java.util.Locale;
import org.apiguardian.api.API;

/** What the pre-flight check found about one thing, in words for the operator. */
@API(status = API.Status.INTERNAL)
public record Finding(String subject, Verdict verdict, String words) {
    public enum Verdict {
        PASSED,
        /** Worth knowing, but no reason to refuse. */
        WARNING,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Finding passed(String subject, String words) {
        return new Finding(subject, Verdict.PASSED, words);
    }

    static Finding warning(String subject, String words) {
        return new Finding(subject, Verdict.WARNING, words);
    }

    static Finding failed(String subject, String words) {
        return new Finding(subject, Verdict.FAILED, words);
    }

    public boolean hasFailed() {
        return verdict == Verdict.FAILED;
    }
}
