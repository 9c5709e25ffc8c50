package org.sonodrill.study.rig;

import java.util.Locale;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.rig.Finding}
 */
@Deprecated
public record Finding(String subject, Verdict verdict, String words) {
    public enum Verdict {
        PASSED,
        WARNING,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Finding of(org.sonodrill.operation.rig.Finding current) {
        return new Finding(current.subject(), Verdict.valueOf(current.verdict().name()), current.words());
    }

    public org.sonodrill.operation.rig.Finding current() {
        return new org.sonodrill.operation.rig.Finding(
                subject, org.sonodrill.operation.rig.Finding.Verdict.valueOf(verdict.name()), words);
    }

    public boolean hasFailed() {
        return verdict == Verdict.FAILED;
    }
}
