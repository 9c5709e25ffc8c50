package org.sonodrill.kinematics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.util.SplittableRandom;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;

class DynamicsTest {
    private static final double[] ZERO = new double[JOINTS];
    private static final double TOOL_KILOGRAMS = 2;
    private static final Vec3 TOOL_CENTRE = new Vec3(0.03, -0.02, 0.1);
    private static final double H = 1e-5;

    private final Dynamics bare = new Dynamics(0, Vec3.ZERO);
    private final Dynamics loaded = new Dynamics(TOOL_KILOGRAMS, TOOL_CENTRE);

    @Test
    void holdsAgainstGravityWithTheTorquesOfTheUrdf() {
        assertArrayEquals(
                new double[] {0, -34.2019, 2.2480, 16.7857, 0.0763, -0.2736, 0},
                torques(bare, Postures.degrees(10, 20, 30, -40, 50, 60, 70), ZERO, ZERO),
                1e-4);
    }

    @RepeatedTest(5)
    void obeysLagrangesEquations(RepetitionInfo seed) {
        var random = new SplittableRandom(seed.getCurrentRepetition());
        double[] q = Postures.random(random, 2);
        double[] v = Postures.random(random, 1);
        double[] a = Postures.random(random, 3);
        double[] later = momentum(loaded, Postures.plus(q, H, v), Postures.plus(v, H, a));
        double[] earlier = momentum(loaded, Postures.plus(q, -H, v), Postures.plus(v, -H, a));
        double[] gravity = torques(loaded, q, ZERO, ZERO);
        double[] torques = torques(loaded, q, v, a);

        // τ = d/dt (M q̇) − ∂T/∂q + g
        for (int i = 0; i < JOINTS; i++) {
            double[] unit = new double[JOINTS];
            unit[i] = 1;
            double slope = energy(loaded, Postures.plus(q, H, unit), v) - energy(loaded, Postures.plus(q, -H, unit), v);
            assertEquals((later[i] - earlier[i] - slope) / (2 * H) + gravity[i], torques[i], 1e-6);
        }
    }

    @RepeatedTest(5)
    void theMassMatrixIsSymmetricAndPositiveAndIsInverted(RepetitionInfo seed) {
        var random = new SplittableRandom(seed.getCurrentRepetition());
        double[] q = Postures.random(random, 2);
        double[] a = Postures.random(random, 1);
        assertTrue(energy(loaded, q, a) > 0);
        for (int i = 0; i < JOINTS; i++) {
            for (int j = 0; j < i; j++) {
                assertEquals(loaded.mass(i, j), loaded.mass(j, i), 1e-12);
            }
        }

        double[] solved = momentum(loaded, q, a);
        loaded.accelerate(solved);

        assertArrayEquals(a, solved, 1e-12);
    }

    @Test
    void aToolAddsTheEnergyAndTheWeightOfAPointMass() {
        var random = new SplittableRandom(1);
        double[] q = Postures.random(random, 2);
        double[] v = Postures.random(random, 1);
        Vec3 velocity = LbrMed14.baseFromFlange(Postures.plus(q, H, v))
                .apply(TOOL_CENTRE)
                .minus(LbrMed14.baseFromFlange(Postures.plus(q, -H, v)).apply(TOOL_CENTRE))
                .times(1 / (2 * H));
        double[] weight = Postures.plus(torques(loaded, q, ZERO, ZERO), -1, torques(bare, q, ZERO, ZERO));

        assertEquals(TOOL_KILOGRAMS * velocity.dot(velocity) / 2, energy(loaded, q, v) - energy(bare, q, v), 1e-7);
        assertEquals(TOOL_KILOGRAMS * 9.81 * velocity.z(), Postures.dot(weight, v), 1e-7);
    }

    @Test
    void refusesAnImpossibleToolOrSpring() {
        assertThrows(IllegalArgumentException.class, () -> new Dynamics(-1, Vec3.ZERO));
        assertThrows(IllegalArgumentException.class, () -> new Dynamics(Double.NaN, Vec3.ZERO));
        assertThrows(IllegalArgumentException.class, () -> new JointImpedance(2000, 0, 0.7));
    }

    private static double[] torques(Dynamics dynamics, double[] q, double[] v, double[] a) {
        double[] torques = new double[JOINTS];
        dynamics.moveTo(q);
        dynamics.inverse(v, a, torques);
        return torques;
    }

    private static double[] momentum(Dynamics dynamics, double[] q, double[] v) {
        double[] momentum = new double[JOINTS];
        dynamics.moveTo(q);
        for (int i = 0; i < JOINTS; i++) {
            for (int j = 0; j < JOINTS; j++) {
                momentum[i] += dynamics.mass(i, j) * v[j];
            }
        }
        return momentum;
    }

    private static double energy(Dynamics dynamics, double[] q, double[] v) {
        return Postures.dot(v, momentum(dynamics, q, v)) / 2;
    }
}
