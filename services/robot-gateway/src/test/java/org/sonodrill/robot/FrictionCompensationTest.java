package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.JointSprings;

class FrictionCompensationTest {
    private static final double STATED = 0.5;

    /** A joint with a bias of 1.2 N·m and no inertia, whose setpoint breathes. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.3, 0.8})
    void learnsTheFrictionThatTheJointReallyHas(double friction) {
        var compensation = new FrictionCompensation(JointSprings.of(ArmSpec.DEFAULT), Collections.nCopies(7, STATED));
        double stiffness = JointImpedance.of(ArmSpec.DEFAULT).stiffness(1);
        double[] setpoint = new double[7];
        double[] speed = new double[7];
        double[] measured = new double[7];
        for (int n = 0; n < 8000; n++) {
            double phase = 2 * Math.PI * n * 0.005 / 4;
            setpoint[1] = 0.002 * Math.sin(phase);
            speed[1] = 0.002 * Math.PI / 2 * Math.cos(phase);
            double[] torque = new double[7];
            compensation.addTo(torque, setpoint, speed, measured, true, 0.005);
            double net = stiffness * (setpoint[1] - measured[1]) + torque[1] - 1.2;
            measured[1] += Math.signum(net) * Math.max(0, Math.abs(net) - friction) / stiffness;
        }

        assertEquals(friction, compensation.estimateNewtonMetres(1), 0.08);
    }

    @Test
    void refusesWhatIsNoFriction() {
        for (List<Double> wrong :
                List.of(List.of(STATED), Collections.nCopies(7, Double.NaN), Collections.nCopies(7, -1.0))) {
            assertThrows(
                    IllegalArgumentException.class,
                    () -> new FrictionCompensation(JointSprings.of(ArmSpec.DEFAULT), wrong));
        }
    }
}
