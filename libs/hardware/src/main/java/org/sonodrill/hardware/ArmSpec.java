package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;

/**
 * A serial arm of seven revolute joints, A1 to A7, with the order, sign and zero of FRI. At zero all its frames are
 * parallel to the base.
 *
 * @param flangeOffsetMetres from the origin of A7 to the flange, along their common z
 * @param impedance what the application on the arm's controller sets for torque mode
 */
@API(status = INTERNAL)
public record ArmSpec(List<Joint> joints, double flangeOffsetMetres, Impedance impedance) {
    public static final int JOINTS = 7;

    /** A5, counted from 0. */
    public static final int FIRST_WRIST_JOINT = 4;

    /** In N·m/rad. No stated spring of a joint can be stiffer. */
    public static final double MAX_STIFFNESS = 10_000;

    /** In N·m. No stated friction of a joint can be greater. */
    public static final double MAX_FRICTION = 5;

    /** In N·m. No more may be added to keep a joint from sticking. */
    public static final double MAX_DITHER = 2;

    /**
     * The KUKA LBR Med 14 R820. The links are those of lbr-stack's model and the rotors those of Drake's iiwa model;
     * neither comes from a calibrated arm. Its ready posture has the elbow up, and the flange 0.61 m in front of the
     * base and 0.60 m above it, pointing down.
     */
    public static final ArmSpec LBR_MED_14 = lbrMed14();

    public static final ArmSpec DEFAULT = LBR_MED_14;

    /**
     * A joint, and the link that it turns.
     *
     * @param offsetMetres its origin, in the frame of the link before it
     * @param axis a unit vector
     * @param readyRadians its angle in a posture far from limits and singularities, from which others are sought
     */
    public record Joint(Vec3 offsetMetres, Vec3 axis, double readyRadians, Drive drive, Body link) {
        public Joint {
            if (!(offsetMetres.isFinite() && Math.abs(axis.norm() - 1) < 1e-9)) {
                throw new IllegalArgumentException(
                        "a joint needs a finite offset and a unit axis, but has " + offsetMetres + " and " + axis);
            }
            if (!(Math.abs(readyRadians) < drive.rangeRadians())) {
                throw new IllegalArgumentException("a joint's ready angle, " + readyRadians + " rad, is out of range");
            }
        }

        /** Returns this joint with its link's mass and inertia multiplied. */
        public Joint heavierBy(double factor) {
            return new Joint(
                    offsetMetres,
                    axis,
                    readyRadians,
                    drive,
                    new Body(
                            link.kilograms() * factor,
                            link.centreMetres(),
                            link.moments().times(factor),
                            link.products().times(factor)));
        }
    }

    /**
     * A joint's motor and gear.
     *
     * @param rangeRadians to either side of zero
     * @param rotorInertia gear ratio² × the rotor's own, in kg·m²
     */
    public record Drive(double rangeRadians, double maxRadiansPerSecond, double maxNewtonMetres, double rotorInertia) {
        public Drive {
            Require.positive("a joint's range", rangeRadians);
            Require.positive("a joint's speed limit", maxRadiansPerSecond);
            Require.positive("a joint's torque limit", maxNewtonMetres);
            Require.positive("a rotor's inertia", rotorInertia);
        }
    }

    /**
     * A rigid body in its joint's frame. The inertia is about the centre of mass, in kg·m².
     *
     * @param moments xx, yy and zz
     * @param products xy, xz and yz
     */
    public record Body(double kilograms, Vec3 centreMetres, Vec3 moments, Vec3 products) {
        public Body {
            Require.positive("a link's mass", kilograms);
            Require.positive("a link's moment of inertia", moments);
        }
    }

    /**
     * The joints' springs and dampers.
     *
     * @param armStiffness of A1 to A4, in N·m/rad
     * @param wristStiffness of A5 to A7, in N·m/rad
     */
    public record Impedance(double armStiffness, double wristStiffness, double dampingRatio) {
        public Impedance {
            Require.positive("the arm's stiffness", armStiffness);
            Require.positive("the wrist's stiffness", wristStiffness);
            Require.positive("the damping ratio", dampingRatio);
        }
    }

    public ArmSpec {
        joints = List.copyOf(joints);
        if (joints.size() != JOINTS) {
            throw new IllegalArgumentException("FRI drives " + JOINTS + " joints, but the arm has " + joints.size());
        }
        Require.positive("the flange's offset", flangeOffsetMetres);
    }

    /** Returns a joint, counted from 0 for A1. */
    public Joint joint(int index) {
        return joints.get(index);
    }

    public ArmSpec withJoints(List<Joint> others) {
        return new ArmSpec(others, flangeOffsetMetres, impedance);
    }

    private static ArmSpec lbrMed14() {
        double large = 160 * 160 * 1.321e-4;
        double small = 160 * 160 * 0.454e-4;
        return new ArmSpec(
                List.of(
                        new Joint(
                                new Vec3(0, 0, 0.147),
                                Vec3.Z,
                                0,
                                drive(170, 85, 320, large),
                                new Body(
                                        5.591419,
                                        new Vec3(0, -0.033795, 0.132404),
                                        new Vec3(0.044885, 0.045283, 0.016776),
                                        new Vec3(0, 0, 0.006703))),
                        new Joint(
                                new Vec3(0, -0.01, 0.2125),
                                Vec3.Y,
                                Math.toRadians(30),
                                drive(120, 85, 320, large),
                                new Body(
                                        6.013411,
                                        new Vec3(136e-6, 0.047546, 0.076324),
                                        new Vec3(0.05833, 0.057062, 0.017466),
                                        new Vec3(-35e-6, 59e-6, 0.010605))),
                        new Joint(
                                new Vec3(0, 0.01, 0.228),
                                Vec3.Z,
                                0,
                                drive(170, 100, 176, large),
                                new Body(
                                        3.65879,
                                        new Vec3(0, 0.034913, 0.123108),
                                        new Vec3(0.02296, 0.021913, 0.00814),
                                        new Vec3(0, 0, -0.004065))),
                        new Joint(
                                new Vec3(0, 0.0105, 0.192),
                                new Vec3(0, -1, 0),
                                Math.toRadians(-60),
                                drive(120, 75, 176, large),
                                new Body(
                                        4.358267,
                                        new Vec3(0, -0.039793, 0.086944),
                                        new Vec3(0.034255, 0.032512, 0.010444),
                                        new Vec3(0, 0, -0.006365))),
                        new Joint(
                                new Vec3(0, -0.0105, 0.2075),
                                Vec3.Z,
                                0,
                                drive(170, 130, 110, 100 * 100 * 1.321e-4),
                                new Body(
                                        1.653015,
                                        new Vec3(0, -0.029824, 0.076267),
                                        new Vec3(0.009172, 0.007714, 0.004159),
                                        new Vec3(0, 0, 0.003033))),
                        new Joint(
                                new Vec3(0, -0.0707, 0.1925),
                                Vec3.Y,
                                Math.toRadians(90),
                                drive(120, 135, 40, small),
                                new Body(
                                        2.598211,
                                        new Vec3(-1e-6, 0.07102, 0.004953),
                                        new Vec3(0.00764, 0.007355, 0.005004),
                                        new Vec3(0, 0, 0.000336))),
                        new Joint(
                                new Vec3(0, 0.0707, 0.091),
                                Vec3.Z,
                                0,
                                drive(175, 135, 40, small),
                                new Body(
                                        0.280474,
                                        new Vec3(3e-6, -2e-6, 0.013782),
                                        new Vec3(0.000185, 0.000185, 0.000323),
                                        Vec3.ZERO))),
                0.035,
                new Impedance(2000, 500, 0.7));
    }

    private static Drive drive(double rangeDegrees, double degreesPerSecond, double newtonMetres, double rotorInertia) {
        return new Drive(Math.toRadians(rangeDegrees), Math.toRadians(degreesPerSecond), newtonMetres, rotorInertia);
    }
}
