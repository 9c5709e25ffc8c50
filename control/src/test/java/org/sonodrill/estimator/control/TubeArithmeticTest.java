package org.sonodrill.estimator.control;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.testkit.SharedData;

class TubeArithmeticTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    @Test
    void supportsMatchTheReferenceValues() throws IOException {
        JsonNode vectors = vectors();
        var noise = new Assumptions.Noise(
                Box.centred(vector(vectors.get("wHalfWidths"))),
                Models.EXACT,
                Box.centred(vector(vectors.get("mHalfWidths"))),
                new VarianceProxy(matrix(vectors.get("proxy"))));
        VarianceProxy prior = VarianceProxy.ofSigmas(vector(vectors.get("sigma0")));
        int compared = 0;
        for (JsonNode system : vectors.get("systems")) {
            var dynamics = new ErrorDynamics(
                    matrix(system.get("K")),
                    matrix(system.get("L")),
                    system.get("measurementPeriod").asInt());
            for (JsonNode expected : system.get("supports")) {
                double[] a = vector(
                        vectors.get("directions").get(expected.get("direction").asInt()));
                var support = dynamics.support(a, expected.get("step").asInt(), List.of(noise), prior);

                String where = system.get("name") + " " + expected;
                assertEquals(expected.get("bias").asDouble(), support.bias(), 1e-12, where);
                assertEquals(expected.get("sigma").asDouble(), support.sigma(), 1e-12, where);
                assertEquals(expected.get("sigmaAnyDependence").asDouble(), support.sigmaAnyDependence(), 1e-12, where);
                compared++;
            }
        }
        assertEquals(126, compared);
    }

    @Test
    void radiiMatchTheReferenceValues() throws IOException {
        for (JsonNode expected : vectors().get("radii")) {
            int n = expected.get("n").asInt();
            double delta = expected.get("delta").asDouble();

            assertEquals(expected.get("subGaussian").asDouble(), Radius.subGaussian(n, delta), 1e-8);
            if (n % 2 == 0) {
                assertEquals(expected.get("gaussian").asDouble(), Radius.gaussian(n, delta), 1e-8);
            }
        }
    }

    @Test
    void thePapersSettingsGiveItsRadiusAndGains() {
        assertEquals(5.504, Radius.subGaussian(10, 0.01), 5e-4);
        assertEquals(Math.sqrt(23.209), Radius.gaussian(10, 0.01), 1e-4);
        assertEquals(-0.999002, Gains.feedback(Gains.X), 1e-6);
        assertEquals(-0.990195, Gains.feedback(Gains.PHI), 1e-6);
    }

    @Test
    void theRemainderBoundsTheErrorOfLinearisingTheDirection() {
        ControlProblem problem = ControlProblem.of(0.05, Models.typical());
        Tube.Margins margins =
                new Constraints(problem, Assumptions.robustSubGaussian(problem)).margins(Zone.INSIDE, 99);
        var random = new Random(1);
        for (double tilt = 0; tilt < 0.5; tilt += 0.05) {
            double bound = Constraints.remainderMetres(0.05, tilt, margins);
            double reach = tilt + margins.stateHigh(Gains.THETA);
            double largest = 0;
            for (int n = 0; n < 500; n++) {
                double theta = random.nextDouble(-reach, reach);
                double phi = random.nextDouble(-reach, reach);
                Vec3 d = new DrillState(Vec3.X, theta, phi).direction();
                largest = Math.max(largest, 0.05 * Math.hypot(d.y() - phi, d.z() - theta));
            }
            assertTrue(largest <= bound && largest > 0.7 * bound, largest + " against " + bound);
        }
    }

    private static JsonNode vectors() throws IOException {
        return JSON.readTree(SharedData.path("vectors/tubes.json").toFile());
    }

    private static double[] vector(JsonNode node) {
        return JSON.convertValue(node, double[].class);
    }

    private static double[][] matrix(JsonNode node) {
        return JSON.convertValue(node, double[][].class);
    }
}
