package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.Json;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.imaging.Volume;

/**
 * The world of a simulated operation, and what the operation drew from it. Only the simulator knows this.
 *
 * @param trueLabelsName the file that gave the patient's vertebrae, if one did
 * @param labels a label map in which the target has its real shape
 */
public record TrueWorld(
        String name, ErrorBudget budget, @Nullable String trueLabelsName, Volume labels, JsonNode draws) {
    public static final String NOT_CERTIFIED =
            "The certificate assumes the ideal world and allows for none of this one's errors, so its risk does not hold.";

    static final String NOT_ALLOWED_FOR =
            "The services assume the ideal world, and allow for none of this one's errors.";

    boolean isIdeal() {
        return budget.isIdeal() && trueLabelsName == null;
    }

    String inWords() {
        return name + (trueLabelsName == null ? "" : ", with the true labels of " + trueLabelsName);
    }

    ObjectNode json() {
        ObjectNode json = Json.object()
                .put("name", name)
                .put("true_labels", trueLabelsName)
                .put("certificate_allows_for_it", isIdeal());
        if (!budget.isIdeal()) {
            json.set("budget", Json.tree(budget.byPath()));
            json.set("draws", draws);
        }
        return json;
    }
}
