package org.sonodrill.simulator.arm;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.hardware.ArmSpec;

/**
 * How an arm differs from the model in its own controller.
 *
 * @param frictionNewtonMetres each joint's Coulomb friction
 * @param massFactors each link's real mass over the modelled one, and last the tool's
 * @param torqueBiasNewtonMetres what each joint's sensor reads too high
 */
public record ArmErrors(
        List<Double> frictionNewtonMetres, List<Double> massFactors, List<Double> torqueBiasNewtonMetres) {
    public static final ArmErrors NONE = new ArmErrors(
            Collections.nCopies(JOINTS, 0.0), Collections.nCopies(JOINTS + 1, 1.0), Collections.nCopies(JOINTS, 0.0));

    public ArmErrors {
        frictionNewtonMetres = List.copyOf(frictionNewtonMetres);
        massFactors = List.copyOf(massFactors);
        torqueBiasNewtonMetres = List.copyOf(torqueBiasNewtonMetres);
    }

    boolean hasExactMasses() {
        return massFactors.equals(NONE.massFactors);
    }

    public double toolMassFactor() {
        return massFactors.get(JOINTS);
    }

    /** Returns an arm with the real masses. */
    ArmSpec applyTo(ArmSpec spec) {
        return spec.withJoints(IntStream.range(0, JOINTS)
                .mapToObj(n -> spec.joint(n).heavierBy(massFactors.get(n)))
                .toList());
    }
}
