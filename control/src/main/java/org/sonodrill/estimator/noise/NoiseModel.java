package org.sonodrill.estimator.noise;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.hardware.ErrorBudget;

/**
 * All that a controller assumes about errors. Its guarantee holds only as far as this does.
 *
 * @param outside while the true tip is outside bone
 * @param inside while it is in bone
 * @param prior the error of the registered state from which an operation starts
 * @param provenance where the figures come from, for people
 * @param perception names the perception set-up that the model was made for; empty if that is unknown
 * @param operation for the corridor controller; empty unless that was run to make the model
 */
public record NoiseModel(
        NoiseGroup outside,
        NoiseGroup inside,
        VarianceProxy prior,
        String provenance,
        String perception,
        Optional<OperationNoise> operation) {

    public NoiseModel(NoiseGroup outside, NoiseGroup inside, VarianceProxy prior, String provenance) {
        this(outside, inside, prior, provenance, "", Optional.empty());
    }

    public NoiseModel withPerception(String setUp) {
        return new NoiseModel(outside, inside, prior, provenance, setUp, operation);
    }

    public NoiseModel withOperation(Optional<OperationNoise> peaks) {
        return new NoiseModel(outside, inside, prior, provenance, perception, peaks);
    }

    /** Reads a setup's model, which is the shipped one if its text is empty. */
    public static NoiseModel parseOrShipped(String json) {
        return json.isEmpty() ? shipped() : parse(json);
    }

    /** Returns the model that comes with the product for the ideal world. */
    public static NoiseModel shipped() {
        return resource("default-noise.json");
    }

    /** Returns the shipped model for a budget: that of the realistic world, if any of its errors is a passing one. */
    @API(status = API.Status.INTERNAL)
    public static NoiseModel shippedFor(ErrorBudget budget) {
        return budget.passing().isIdeal() ? shipped() : resource("realistic-noise.json");
    }

    private static NoiseModel resource(String name) {
        try (InputStream in = NoiseModel.class.getResourceAsStream(name)) {
            if (in == null) {
                throw new IllegalStateException("this build lacks its noise model, " + name);
            }
            return parse(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Reads what {@link #toJson()} writes.
     *
     * @throws BadInputException naming the key at fault
     */
    public static NoiseModel parse(String json) {
        return NoiseModelJson.read(json);
    }

    public String toJson() {
        return NoiseModelJson.write(this);
    }
}
