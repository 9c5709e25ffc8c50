package org.sonodrill.simulator.arm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.hardware.ArmSpec.JOINTS;
import static org.sonodrill.simulator.arm.ArmErrors.NONE;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.JointSprings;

class ArmErrorsTest {
    private static final double[] READY = ArmModel.DEFAULT.readyPosture();
    private static final int ELBOW = 3;
    private static final double STIFFNESS = JointImpedance.DEFAULT.stiffness(ELBOW);

    @Test
    void aJointSticksBelowItsFrictionAndLagsByItAbove() {
        var rubbing = new ArmErrors(
                List.of(0.5, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25), NONE.massFactors(), NONE.torqueBiasNewtonMetres());

        assertEquals(0, elbowTurn(rubbing, 0.45), 1e-8);
        assertEquals(0.45 / STIFFNESS, elbowTurn(NONE, 0.45), 1e-6);
        assertEquals((3 - 0.5) / STIFFNESS, elbowTurn(rubbing, 3), 0.05 / STIFFNESS);
    }

    @Test
    void aHeavierArmSagsAndTakesItsOwnWeightForAnExternalTorque() {
        var heavier = new ArmErrors(
                NONE.frictionNewtonMetres(), Collections.nCopies(JOINTS + 1, 1.03), NONE.torqueBiasNewtonMetres());
        double weight = settled(NONE, 0).measuredTorque[ELBOW];

        Monitoring message = settled(heavier, 0);

        assertTrue(Math.abs(weight) > 10);
        assertEquals(-0.03 * weight, message.externalTorque[ELBOW], 0.01);
        assertEquals(-0.03 * weight, STIFFNESS * (message.measuredPosition[ELBOW] - READY[ELBOW]), 0.01);
    }

    @Test
    void aSensorsBiasShowsInBothTorques() {
        var biased = new ArmErrors(NONE.frictionNewtonMetres(), NONE.massFactors(), Collections.nCopies(JOINTS, 0.5));

        assertEquals(settled(NONE, 0).measuredTorque[ELBOW] + 0.5, settled(biased, 0).measuredTorque[ELBOW], 1e-9);
        assertEquals(-0.5, settled(biased, 0).externalTorque[ELBOW], 1e-9);
    }

    private static double elbowTurn(ArmErrors errors, double newtonMetres) {
        return settled(errors, newtonMetres).measuredPosition[ELBOW] - READY[ELBOW];
    }

    /** Raises a torque on the elbow over 2 s, and holds it for one more. */
    private static Monitoring settled(ArmErrors errors, double newtonMetres) {
        var arm = new ServoedArm(
                ArmSpec.DEFAULT,
                READY,
                1.5,
                Vec3.ZERO,
                ArmSettings.DEFAULT.with(errors),
                JointSprings.of(ArmSpec.DEFAULT));
        double[] torques = new double[JOINTS];
        for (int ms = 0; ms < 3000; ms++) {
            torques[ELBOW] = newtonMetres * Math.min(1, ms / 2000.0);
            arm.add(torques);
            arm.step(0.001, Vec3.ZERO, Vec3.ZERO);
        }
        var message = new Monitoring();
        arm.report(message);
        return message;
    }
}
