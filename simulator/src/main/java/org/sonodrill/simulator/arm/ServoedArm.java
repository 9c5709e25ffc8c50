package org.sonodrill.simulator.arm;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.kinematics.Dynamics;
import org.sonodrill.kinematics.JointSprings;

/**
 * Rigid links under joint PD control, integrated by semi-implicit Euler. Gravity is compensated, and the external torque
 * estimated, by the controller's model of the arm, which may be wrong.
 */
final class ServoedArm {
    /** The mass matrix, gravity and the velocity terms change too slowly to be worth computing at every step. */
    private static final int STEPS_PER_REFRESH = 5;

    private static final double[] ZERO = new double[JOINTS];

    private final ArmModel model;
    private final Chain chain;
    private final Dynamics dynamics;
    private final Dynamics modelled;
    private final JointFriction friction;
    private final double[] sensorBias;
    private final double periodSeconds;
    private final @Nullable TorqueDrift drift;
    private JointSprings impedance;

    private final double[] position;
    private final double[] speed = new double[JOINTS];
    private final double[] twist = new double[6];

    private final double[] goal;
    private final double[] setpoint;
    private final double[] addedTorque = new double[JOINTS];
    private double secondsToGoal;
    private double secondsSinceCommand;

    private int stepsToRefresh;
    private final double[] gravity = new double[JOINTS];
    private final double[] realGravity = new double[JOINTS];
    private final double[] bias = new double[JOINTS];
    private final double[] damping = new double[JOINTS];
    private final double[] wrench = new double[6];
    private final double[] externalTorque = new double[JOINTS];
    private final double[] motorTorque = new double[JOINTS];
    private final double[] acceleration = new double[JOINTS];

    ServoedArm(
            ArmSpec spec,
            double[] joints,
            double toolKilograms,
            Vec3 toolCentreInFlange,
            ArmSettings settings,
            JointSprings impedance) {
        model = new ArmModel(spec);
        chain = new Chain(spec);
        ArmErrors errors = settings.errors();
        modelled = new Dynamics(spec, toolKilograms, toolCentreInFlange);
        dynamics = errors.hasExactMasses()
                ? modelled
                : new Dynamics(errors.applyTo(spec), toolKilograms * errors.toolMassFactor(), toolCentreInFlange);
        friction = new JointFriction(errors.frictionNewtonMetres(), settings.has(ArmHabit.STICKY));
        sensorBias = errors.torqueBiasNewtonMetres().stream()
                .mapToDouble(each -> each)
                .toArray();
        this.impedance = impedance;
        periodSeconds = settings.sendPeriod().toNanos() * 1e-9;
        drift = settings.has(ArmHabit.DRIFTING) ? new TorqueDrift(periodSeconds, settings.seed()) : null;
        position = joints.clone();
        goal = joints.clone();
        setpoint = joints.clone();
        chain.moveTo(position);
    }

    void use(JointSprings next) {
        impedance = next;
        stepsToRefresh = 0;
        secondsSinceCommand = 0;
    }

    double[] joints() {
        return position.clone();
    }

    void jogTo(double[] joints) {
        System.arraycopy(joints, 0, position, 0, JOINTS);
        Arrays.fill(speed, 0);
        chain.moveTo(position);
        stepsToRefresh = 0;
        stop();
    }

    /** Holds the arm where it stands. */
    void stop() {
        System.arraycopy(position, 0, goal, 0, JOINTS);
        System.arraycopy(position, 0, setpoint, 0, JOINTS);
        Arrays.fill(addedTorque, 0);
    }

    /** The setpoint glides to the new position over one period, or after a gap over as long as the gap lasted. */
    void follow(double[] joints) {
        System.arraycopy(joints, 0, goal, 0, JOINTS);
        secondsToGoal = Math.max(periodSeconds, Math.max(secondsToGoal, secondsSinceCommand));
        secondsSinceCommand = 0;
    }

    void add(double[] torque) {
        System.arraycopy(torque, 0, addedTorque, 0, JOINTS);
    }

    void step(double dtSeconds, Vec3 force, Vec3 torque) {
        if (stepsToRefresh-- == 0) {
            refresh();
        }
        wrench[0] = force.x();
        wrench[1] = force.y();
        wrench[2] = force.z();
        wrench[3] = torque.x();
        wrench[4] = torque.y();
        wrench[5] = torque.z();
        chain.jointTorques(wrench, externalTorque);

        double glide = secondsToGoal > dtSeconds ? dtSeconds / secondsToGoal : 1;
        secondsToGoal = Math.max(0, secondsToGoal - dtSeconds);
        secondsSinceCommand += dtSeconds;
        for (int i = 0; i < JOINTS; i++) {
            double reach = model.speedLimitRadiansPerSecond(i) * dtSeconds;
            setpoint[i] += within(reach, glide * (goal[i] - setpoint[i]));
            // τ = k (q* − q) − d q̇ + τ* + g
            double servo = impedance.stiffness(i) * (setpoint[i] - position[i]) - damping[i] * speed[i];
            motorTorque[i] = within(model.torqueLimitNewtonMetres(i), servo + addedTorque[i] + gravity[i]);
            acceleration[i] = motorTorque[i] + externalTorque[i] - bias[i];
        }
        dynamics.accelerate(acceleration);
        for (int i = 0; i < JOINTS; i++) {
            speed[i] += acceleration[i] * dtSeconds;
        }
        friction.slow(speed, dtSeconds);
        for (int i = 0; i < JOINTS; i++) {
            position[i] += speed[i] * dtSeconds;
        }
        chain.moveTo(position);
        chain.twist(speed, twist);
    }

    private void refresh() {
        stepsToRefresh = STEPS_PER_REFRESH - 1;
        dynamics.moveTo(position);
        dynamics.inverse(ZERO, ZERO, realGravity);
        if (modelled.equals(dynamics)) {
            System.arraycopy(realGravity, 0, gravity, 0, JOINTS);
        } else {
            modelled.moveTo(position);
            modelled.inverse(ZERO, ZERO, gravity);
        }
        friction.refresh(dynamics, setpoint, position);
        dynamics.inverse(speed, ZERO, bias);
        for (int i = 0; i < JOINTS; i++) {
            damping[i] = impedance.damping(i, modelled);
        }
    }

    private static double within(double limit, double value) {
        return Math.max(-limit, Math.min(limit, value));
    }

    void report(Monitoring message) {
        System.arraycopy(position, 0, message.measuredPosition, 0, JOINTS);
        System.arraycopy(setpoint, 0, message.commandedPosition, 0, JOINTS);
        System.arraycopy(motorTorque, 0, message.commandedTorque, 0, JOINTS);
        for (int i = 0; i < JOINTS; i++) {
            message.measuredTorque[i] = motorTorque[i] + sensorBias[i];
            // What the model does not explain of the measured torque passes for an external one.
            message.externalTorque[i] = externalTorque[i] + (gravity[i] - realGravity[i] - sensorBias[i]);
        }
        if (drift != null) {
            drift.addTo(message.measuredTorque, message.externalTorque);
        }
    }

    Pose<Frame.Base, Frame.Flange> baseFromFlange() {
        return chain.baseFromFlange();
    }

    Vec3 linearVelocity() {
        return new Vec3(twist[0], twist[1], twist[2]);
    }

    Vec3 angularVelocity() {
        return new Vec3(twist[3], twist[4], twist[5]);
    }
}
