package org.sonodrill.planning;

import static org.apiguardian.api.API.Status.STABLE;

import java.util.Optional;
import java.util.OptionalDouble;
import org.apiguardian.api.API;
import org.sonodrill.hardware.ErrorBudget;

/**
 * What a case was certified with, where that was not the default. Its operations use the same unless told otherwise.
 *
 * @param noiseModelJson the text of a noise model's file
 * @param operationRisk the probability with which the certificate may fail in the whole operation
 * @param budget that of the world for which the case was planned
 */
@API(status = STABLE)
public record Assumptions(Optional<String> noiseModelJson, OptionalDouble operationRisk, ErrorBudget budget) {
    public static final Assumptions DEFAULTS = new Assumptions(Optional.empty(), OptionalDouble.empty());

    public Assumptions {
        if (!operationRisk.stream().allMatch(risk -> risk > 0 && risk < 1)) {
            throw new IllegalArgumentException(
                    "a risk must lie between 0 and 1, but is " + operationRisk.orElseThrow());
        }
    }

    /** Assumes the ideal world. */
    public Assumptions(Optional<String> noiseModelJson, OptionalDouble operationRisk) {
        this(noiseModelJson, operationRisk, ErrorBudget.IDEAL);
    }

    public Assumptions with(ErrorBudget other) {
        return new Assumptions(noiseModelJson, operationRisk, other);
    }
}
