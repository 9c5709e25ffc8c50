package org.sonodrill.robot;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.JointSprings;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;

/**
 * What the reply thread works with from one Prepare to the next. It is made on the caller's thread, since the reply
 * thread allocates nothing. What a new calibration does not change is kept, so that a held drill goes on yielding.
 */
final class ArmParts {
    final ArmModel model;
    final Interpolator interpolator;
    final Yielding yielding;
    final Jacobian jacobian;

    final JointSprings springs;
    final FeedForward feedForward;
    final Recoil recoil;
    final HoldLimit holdLimit;

    final FrictionCompensation friction;
    final Dither dither;
    final @Nullable Tare tare;
    final @Nullable MotorSwitch motor;

    /** Throws IllegalArgumentException if the calibration is absurd. */
    ArmParts(Arm arm, ArmCalibration given, ArmSpec usual, DrillSpec drill, @Nullable ArmParts before) {
        ArmSpec spec = specOf(given, usual);
        model = new ArmModel(spec);
        ArmParts sameArm = before != null && before.model.equals(model) ? before : null;
        interpolator = sameArm != null ? sameArm.interpolator : new Interpolator(spec);
        yielding = sameArm != null ? sameArm.yielding : new Yielding(model);
        jacobian = sameArm != null ? sameArm.jacobian : new Jacobian(spec);

        springs = springsOf(given.getStiffnessNmPerRadList(), spec);
        ArmParts sameSprings = sameArm != null && sameArm.springs.equals(springs) ? sameArm : null;
        feedForward = sameSprings != null ? sameSprings.feedForward : new FeedForward(spec, springs);
        recoil = sameSprings != null ? sameSprings.recoil : new Recoil(model, springs, drill);
        holdLimit = sameSprings != null ? sameSprings.holdLimit : new HoldLimit(model, springs);

        if (arm != Arm.ARM_DRILL
                && (given.getTareExternalTorque() || !given.getMotorOutput().isEmpty())) {
            throw new IllegalArgumentException("only the drill arm has tare_external_torque and a motor_output");
        }
        friction = new FrictionCompensation(springs, given.getFrictionNmList());
        dither = new Dither(given.getDitherNm());
        tare = given.getTareExternalTorque() ? new Tare() : null;
        motor = given.getMotorOutput().isEmpty() ? null : new MotorSwitch(given.getMotorOutput());
    }

    static ArmSpec specOf(ArmCalibration given, ArmSpec usual) {
        if (given.getModel().isEmpty() && given.getFlangeOffsetM() == 0) {
            return usual;
        }
        return ArmType.of(
                        given.getModel().isEmpty() ? ArmType.DEFAULT.model().toString() : given.getModel(),
                        given.getFlangeOffsetM() == 0 ? ArmType.BASIC_FLANGE_METRES : given.getFlangeOffsetM())
                .spec();
    }

    private static JointSprings springsOf(List<Double> stated, ArmSpec spec) {
        if (stated.stream().anyMatch(k -> k > ArmSpec.MAX_STIFFNESS)) {
            throw new IllegalArgumentException("stiffness_nm_per_rad is far beyond any controller's: " + stated);
        }
        return JointSprings.of(JointImpedance.of(spec), stated);
    }
}
