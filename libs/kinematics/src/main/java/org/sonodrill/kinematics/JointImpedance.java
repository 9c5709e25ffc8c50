package org.sonodrill.kinematics;

import org.sonodrill.hardware.ArmSpec;

/**
 * The spring and damper that the robot's controller puts on each joint: τ = k (q* − q) − d q̇. FRI can neither set nor
 * read them, so the controller's application and the gateway must be given the same.
 *
 * @param armStiffness of A1 to A4, in N·m/rad
 * @param wristStiffness of A5 to A7, in N·m/rad
 */
public record JointImpedance(double armStiffness, double wristStiffness, double dampingRatio) {
    public static final JointImpedance DEFAULT = of(ArmSpec.DEFAULT);

    private static final int FIRST_WRIST_JOINT = 4;

    public JointImpedance {
        if (!(armStiffness > 0 && wristStiffness > 0 && dampingRatio > 0)) {
            throw new IllegalArgumentException("stiffness and damping ratio must be positive, but are " + armStiffness
                    + ", " + wristStiffness + " and " + dampingRatio);
        }
    }

    public static JointImpedance of(ArmSpec arm) {
        ArmSpec.Impedance given = arm.impedance();
        return new JointImpedance(given.armStiffness(), given.wristStiffness(), given.dampingRatio());
    }

    public JointImpedance stifferBy(double factor) {
        return new JointImpedance(armStiffness * factor, wristStiffness * factor, dampingRatio);
    }

    public double stiffness(int joint) {
        return joint < FIRST_WRIST_JOINT ? armStiffness : wristStiffness;
    }

    /** Returns d in N·m·s/rad, where the arm now stands. */
    public double damping(int joint, Dynamics dynamics) {
        return damping(dampingRatio, stiffness(joint), dynamics.mass(joint, joint));
    }

    static double damping(double ratio, double stiffness, double inertia) {
        // d = 2 ζ √(k Mᵢᵢ)
        return 2 * ratio * Math.sqrt(stiffness * inertia);
    }
}
