package org.sonodrill.kinematics;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.hardware.ArmSpec;

/**
 * As {@link JointImpedance}, with a spring of its own for each joint. Reading one allocates nothing.
 *
 * @param newtonMetresPerRadian of A1 to A7
 */
@API(status = INTERNAL)
public record JointSprings(List<Double> newtonMetresPerRadian, double dampingRatio) {
    public JointSprings {
        newtonMetresPerRadian = List.copyOf(newtonMetresPerRadian);
        if (newtonMetresPerRadian.size() != ArmSpec.JOINTS
                || !newtonMetresPerRadian.stream().allMatch(k -> k > 0 && Double.isFinite(k))) {
            throw new IllegalArgumentException(
                    "an arm needs " + ArmSpec.JOINTS + " positive stiffnesses, but has " + newtonMetresPerRadian);
        }
    }

    /** Returns the stated springs, or if there are none, the usual ones. */
    public static JointSprings of(JointImpedance usual, List<Double> statedNewtonMetresPerRadian) {
        return new JointSprings(
                statedNewtonMetresPerRadian.isEmpty()
                        ? IntStream.range(0, ArmSpec.JOINTS)
                                .mapToObj(usual::stiffness)
                                .toList()
                        : statedNewtonMetresPerRadian,
                usual.dampingRatio());
    }

    public static JointSprings of(ArmSpec arm) {
        return of(JointImpedance.of(arm), List.of());
    }

    public double stiffness(int joint) {
        return newtonMetresPerRadian.get(joint);
    }

    /** Returns d in N·m·s/rad, where the arm now stands. */
    public double damping(int joint, Dynamics dynamics) {
        return JointImpedance.damping(dampingRatio, stiffness(joint), dynamics.mass(joint, joint));
    }
}
