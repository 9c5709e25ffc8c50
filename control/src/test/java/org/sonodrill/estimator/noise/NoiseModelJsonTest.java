package org.sonodrill.estimator.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.files.BadInputException;

class NoiseModelJsonTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final NoiseModel MODEL = calibrated();

    private static NoiseModel calibrated() {
        var random = new Random(1);
        return Calibration.estimate(List.of(
                        CalibrationTest.run(t -> 1e-4 * random.nextGaussian(), t -> 1e-4 * random.nextDouble())))
                .withPerception("a \"ridge\" detector, 4 MHz");
    }

    @Test
    void aModelReadsBackExactly() {
        assertEquals(MODEL, NoiseModel.parse(MODEL.toJson()));
    }

    @Test
    void theShippedModelReadsBackWithItsPeaks() {
        NoiseModel shipped = NoiseModel.shipped();

        assertTrue(shipped.operation().isPresent());
        assertEquals(shipped, NoiseModel.parse(shipped.toJson()));
    }

    @Test
    void aModelOfFormatOneOpensWhole() throws IOException {
        try (InputStream in = getClass().getResourceAsStream("/noise-format-1.json")) {
            var stored = (ObjectNode) JSON.readTree(in);

            NoiseModel model = NoiseModel.parse(stored.toString());

            assertEquals(stored.put("format_version", 2), JSON.readTree(model.toJson()));
        }
    }

    @Test
    void aModelWrittenByHandNeedsNoStatisticsOrPerception() throws IOException {
        var root = (ObjectNode) JSON.readTree(MODEL.toJson());
        root.remove("perception");
        root.withObject("/inside_bone").remove("statistics");

        NoiseModel model = NoiseModel.parse(root.toString());

        assertEquals("", model.perception());
        assertTrue(model.inside().statistics().isEmpty());
        assertEquals(MODEL.inside().bias(), model.inside().bias());
    }

    @Test
    void namesTheKeyAtFault() throws IOException {
        assertRefused("", "format_version", "4", "format_version is 4, but this release reads 1 to 3");
        assertRefused("", "provenence", "1", "provenence is unknown");
        assertRefused("", "outside_bone", "{}", "outside_bone.disturbance is missing");
        assertRefused("/inside_bone/bias", "centre_m_rad", "[0,0,0]", "inside_bone.bias.centre_m_rad must list five");
        assertRefused("/inside_bone/bias", "centre_m_rad", "[0,0,\"0\",0,0]", "centre_m_rad[2] must be a number");
        assertRefused("/inside_bone/bias", "centre_m_rad", "[0,0,1e999,0,0]", "inside_bone.bias.centre_m_rad");
        assertRefused("/inside_bone/bias", "half_width_m_rad", "[0,0,-1,0,0]", "inside_bone.bias is invalid");
        assertRefused("/inside_bone/statistics/error", "samples", "1.5", "error.samples must be a whole number");
        assertRefused("/inside_bone/statistics/error", "step_correlation", "[0,0,2,0,0]", "from -1 to 1");
        assertRefused(
                "",
                "prior_proxy_m_rad_squared",
                "[[1,2,0,0,0],[2,1,0,0,0],[0,0,1,0,0],[0,0,0,1,0],[0,0,0,0,1]]",
                "positive semi-definite");
    }

    @Test
    void refusesTextThatIsNotOneWholeModel() {
        String json = MODEL.toJson();
        String twice = json.replaceFirst("\\{", "{\"provenance\": \"\",");

        for (String text : List.of("", "null", "[]", json.substring(0, json.length() / 2), json + json, twice)) {
            assertThrows(BadInputException.class, () -> NoiseModel.parse(text));
        }
    }

    private static void assertRefused(String where, String key, String value, String expected) throws IOException {
        var root = (ObjectNode) JSON.readTree(MODEL.toJson());
        ((ObjectNode) root.at(where)).put(key, "VALUE");
        String json = root.toString().replace("\"VALUE\"", value);

        String message = assertThrows(BadInputException.class, () -> NoiseModel.parse(json))
                .getMessage();

        assertTrue(message.contains(expected), message);
    }
}
