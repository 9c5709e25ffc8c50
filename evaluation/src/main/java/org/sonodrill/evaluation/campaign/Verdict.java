package org.sonodrill.evaluation.campaign;

import java.util.List;
import org.apiguardian.api.API;

/**
 * What a campaign has shown.
 *
 * @param table its first row holds the titles
 * @param findings one sentence for each target, met or missed
 * @param json the text of result.json
 */
@API(status = API.Status.INTERNAL)
public record Verdict(boolean passed, List<List<String>> table, List<String> findings, String json) {
    public Verdict {
        table = List.copyOf(table);
        findings = List.copyOf(findings);
    }
}
