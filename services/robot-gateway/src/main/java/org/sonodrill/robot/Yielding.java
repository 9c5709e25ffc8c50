package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.ArmModel;

/**
 * Moves the setpoint of a drill that nobody steers. A turning bit cuts under any thrust, however small, so a spring
 * would let each breath deepen the hole. A drill that has been cutting therefore backs off from the hole's bottom, and
 * any drill gives way to a push, sideways or backwards. The force is the joints' own, which needs no other service.
 */
final class Yielding {
    /** More than a breath moves a vertebra. */
    private static final double BACK_OFF_METRES = 0.003;

    private static final double BACK_OFF_SECONDS = 0.4;

    /** A thrust that an error in the tool's weight does not explain. */
    private static final double CUTTING_NEWTONS = 4;

    /** A smaller force moves nothing, so that such an error does not make the arm drift. */
    static final double DEAD_NEWTONS = 2.5;

    private static final double NEWTON_SECONDS_PER_METRE = 500;
    private static final double MAX_METRES_PER_SECOND = 0.020;
    private static final double MAX_METRES = 0.010;

    private final ArmModel arm;
    private final double[] aheadInFlange = new double[6];
    private final double[] ahead = new double[6];
    private final double[] step = new double[6];
    private final double[] travel = new double[6];
    private final double[] change = new double[JOINTS];
    private boolean knowsDrill;
    private boolean hasCut;
    private double backedOffSeconds;

    Yielding(ArmModel arm) {
        this.arm = arm;
    }

    /** After a stop by the controller, or in a new operation, nothing but a push may move the arm. */
    void forgetCutting() {
        hasCut = false;
    }

    /** Takes note of a cycle in which the arm follows a target. A probe has no drilling direction, and never yields. */
    void steer(@Nullable Vec3 drillingInFlange, Jacobian jacobian, double[] wrench) {
        knowsDrill = drillingInFlange != null;
        if (drillingInFlange != null) {
            aheadInFlange[0] = drillingInFlange.x();
            aheadInFlange[1] = drillingInFlange.y();
            aheadInFlange[2] = drillingInFlange.z();
            jacobian.chain.rotateToBase(aheadInFlange, ahead);
            hasCut |= -Jacobian.dot(wrench, ahead) > CUTTING_NEWTONS;
        }
        backedOffSeconds = 0;
        Arrays.fill(travel, 0);
    }

    /** Returns whether the setpoint has moved since the last target. */
    boolean hasGivenWay() {
        return Jacobian.dot(travel, travel) > 0;
    }

    /** Returns the drill's direction as a twist in the base frame, as of this cycle. It is zero for a probe. */
    double[] ahead() {
        return ahead;
    }

    /** As {@link #ahead}, in the flange frame. */
    double[] aheadInFlange() {
        return aheadInFlange;
    }

    /** Returns the change of the joints' setpoint in this cycle. */
    double[] giveWay(double[] setpoint, Jacobian jacobian, double[] wrench, double dtSeconds) {
        Arrays.fill(change, 0);
        if (!knowsDrill) {
            return change;
        }
        jacobian.chain.rotateToBase(aheadInFlange, ahead);
        followPush(wrench, dtSeconds);
        if (hasCut) {
            double before = backedOffMetres();
            backedOffSeconds = Math.min(BACK_OFF_SECONDS, backedOffSeconds + dtSeconds);
            add(step, before - backedOffMetres(), ahead);
        }
        if (Jacobian.dot(step, step) == 0) {
            return change;
        }
        jacobian.jointsFor(step, change);
        add(travel, 1, step);
        if (!(Jacobian.dot(travel, travel) <= MAX_METRES * MAX_METRES && suitsTheJoints(setpoint, dtSeconds))) {
            add(travel, -1, step);
            Arrays.fill(change, 0);
        }
        return change;
    }

    /** v = (|f| − f₀) / b along f, where f is the force without any part that pulls the drill onwards. */
    private void followPush(double[] wrench, double dtSeconds) {
        System.arraycopy(wrench, 0, step, 0, 3);
        add(step, -Math.max(0, Jacobian.dot(step, ahead)), ahead);
        double newtons = Math.sqrt(Jacobian.dot(step, step));
        double speed = Math.min(MAX_METRES_PER_SECOND, (newtons - DEAD_NEWTONS) / NEWTON_SECONDS_PER_METRE);
        for (int i = 0; i < 3; i++) {
            step[i] = speed > 0 ? step[i] / newtons * speed * dtSeconds : 0;
        }
    }

    private double backedOffMetres() {
        double s = backedOffSeconds / BACK_OFF_SECONDS;
        return BACK_OFF_METRES * s * s * (3 - 2 * s);
    }

    private boolean suitsTheJoints(double[] setpoint, double dtSeconds) {
        for (int i = 0; i < JOINTS; i++) {
            double range = Math.max(arm.usableRangeRadians(i), Math.abs(setpoint[i]));
            if (!(Math.abs(setpoint[i] + change[i]) <= range
                    && Math.abs(change[i]) <= arm.speedLimitRadiansPerSecond(i) * dtSeconds)) {
                return false;
            }
        }
        return true;
    }

    private static void add(double[] sum, double factor, double[] term) {
        for (int i = 0; i < 3; i++) {
            sum[i] += factor * term[i];
        }
    }
}
