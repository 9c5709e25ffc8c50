package org.sonodrill.study.campaign;

import java.util.List;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.Verdict}
 */
@Deprecated
public record Verdict(boolean passed, List<List<String>> table, List<String> findings, String json) {
    public Verdict {
        table = List.copyOf(table);
        findings = List.copyOf(findings);
    }

    static Verdict of(org.sonodrill.evaluation.campaign.Verdict current) {
        return new Verdict(current.passed(), current.table(), current.findings(), current.json());
    }
}
