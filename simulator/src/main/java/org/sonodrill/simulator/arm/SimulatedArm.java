package org.sonodrill.simulator.arm;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.fri.BooleanOutput;
import org.sonodrill.fri.Command;
import org.sonodrill.fri.CommandCodec;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.JointSprings;

/**
 * An LBR and its controller, whose application offers commanding whenever the connection allows it. It has no
 * threads or sockets: one thread steps it every millisecond and carries its datagrams.
 */
public final class SimulatedArm {
    private static final double POSITION_MODE_STIFFENING = 10;
    private static final double MIRROR_TOLERANCE_RADIANS = 0.001;
    private static final double MAX_STEP_SECONDS = 0.002;

    /** How long the application takes to start its motion, which also lets a stopped arm come to rest. */
    private static final int READY_MESSAGES = 40;

    private static final double SPIN_UP_SECONDS = 0.1;
    private static final double RUN_DOWN_SECONDS = 0.3;

    private static final int SAFETY_STOP_LEVEL_1 = 2;
    private static final int AUTOMATIC = 2;
    private static final int POSITION_CONTROL = 0;
    private static final int JOINT_IMPEDANCE_CONTROL = 2;

    private final CommandMode mode;
    private final JointSprings stiff;
    private final JointSprings commanding;
    private final ServoedArm arm;
    private final LinkQuality quality;
    private final MonitoringCodec monitoringCodec;
    private final CommandCodec commandCodec;
    private final Monitoring message = new Monitoring();
    private final Cable cable = new Cable();
    private final Command command = new Command();

    private SessionState state = SessionState.MONITORING_WAIT;
    private int messagesInState;
    private double motorShare;

    public SimulatedArm(
            CommandMode mode, Dialect dialect, double[] startJoints, double toolKilograms, Vec3 toolCentreInFlange) {
        this(mode, dialect, startJoints, toolKilograms, toolCentreInFlange, ArmSettings.DEFAULT);
    }

    public SimulatedArm(
            CommandMode mode,
            Dialect dialect,
            double[] startJoints,
            double toolKilograms,
            Vec3 toolCentreInFlange,
            ArmSettings settings) {
        this(ArmSpec.DEFAULT, mode, dialect, startJoints, toolKilograms, toolCentreInFlange, settings);
    }

    /** Makes an arm of another kind. Its springs are those of the settings, which may differ from its description. */
    public SimulatedArm(
            ArmSpec spec,
            CommandMode mode,
            Dialect dialect,
            double[] startJoints,
            double toolKilograms,
            Vec3 toolCentreInFlange,
            ArmSettings settings) {
        if (!mode.isSupported()) {
            throw new IllegalArgumentException("the command mode must be POSITION or TORQUE, but is " + mode);
        }
        if (startJoints.length != JOINTS || !Arrays.stream(startJoints).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("an arm needs seven joint angles, not " + Arrays.toString(startJoints));
        }
        this.mode = mode;
        stiff = JointSprings.of(settings.impedance().stifferBy(POSITION_MODE_STIFFENING), List.of());
        boolean compliant = mode == CommandMode.TORQUE || settings.has(ArmHabit.IMPEDANCE);
        commanding = compliant ? settings.springs() : stiff;
        arm = new ServoedArm(spec, startJoints, toolKilograms, toolCentreInFlange, settings, stiff);
        quality = new LinkQuality(settings);
        monitoringCodec = new MonitoringCodec(dialect);
        commandCodec = new CommandCodec(dialect);
        message.sendPeriodMillis = (int) settings.sendPeriod().toMillis();
        message.drivesActive = true;
        message.operationMode = AUTOMATIC;
        message.controlMode = compliant ? JOINT_IMPEDANCE_CONTROL : POSITION_CONTROL;
        message.commandMode = mode;
        if (settings.motorOutput().isEmpty()) {
            motorShare = 1;
        } else {
            message.output = new BooleanOutput(settings.motorOutput());
            command.output = new BooleanOutput(settings.motorOutput());
        }
    }

    /**
     * Advances by at most 2 ms under what the surroundings exert on the tool, in newtons and N·m. At 1 ms the load may
     * be computed from the pose and velocity before the step: that is stable for a spring of 10 N/mm at a drill's tip
     * and a damper of 7500 N·s/m along its axis.
     */
    public void step(double dtSeconds, Vec3 forceInBase, Vec3 torqueInBaseAboutFlange) {
        if (!(dtSeconds > 0 && dtSeconds <= MAX_STEP_SECONDS)) {
            throw new IllegalArgumentException("a step must last up to 2 ms, but lasts " + dtSeconds + " s");
        }
        arm.step(dtSeconds, forceInBase, torqueInBaseAboutFlange);
        if (message.output != null) {
            double rate = message.output.on ? 1 / SPIN_UP_SECONDS : -1 / RUN_DOWN_SECONDS;
            motorShare = Math.max(0, Math.min(1, motorShare + rate * dtSeconds));
        }
    }

    /** Returns the speed of the tool's motor, from 0 to 1. One that no output switches always runs. */
    public double motorShare() {
        return motorShare;
    }

    public Pose<Frame.Base, Frame.Flange> baseFromFlange() {
        return arm.baseFromFlange();
    }

    /** Returns the velocity of the flange's origin in the base frame, in m/s. */
    public Vec3 linearVelocity() {
        return arm.linearVelocity();
    }

    /** Returns the flange's angular velocity in the base frame, in rad/s. */
    public Vec3 angularVelocity() {
        return arm.angularVelocity();
    }

    @API(status = API.Status.INTERNAL)
    public double[] joints() {
        return arm.joints();
    }

    /** Puts the arm elsewhere at once, as a person would by hand, which ends any commanding. */
    @API(status = API.Status.INTERNAL)
    public void jogTo(double[] joints) {
        if (state.isCommanding()) {
            enter(SessionState.MONITORING_READY);
        }
        arm.jogTo(joints);
    }

    public SessionState sessionState() {
        return state;
    }

    /** Presses or releases the emergency stop. While it is pressed the drives are off, and the brakes hold the arm. */
    public void setSafetyStop(boolean pressed) {
        message.safetyState = pressed ? SAFETY_STOP_LEVEL_1 : 0;
        message.drivesActive = !pressed;
        if (pressed && state.isCommanding()) {
            enter(SessionState.MONITORING_READY);
        }
    }

    /**
     * From now on loses a share of the datagrams in each direction, and delays each answer by up to the jitter, which
     * may reorder them. No loss and no jitter mend the link.
     */
    public void disturbLink(double lossShare, Duration jitter, long seed) {
        cable.disturb(lossShare, jitter, seed);
    }

    /**
     * Replaces the buffer's content with the next message, ready to be read or sent. Call it once a send period.
     * Returns false if a disturbed link loses the message, which must then not be delivered.
     */
    public boolean writeMonitoring(ByteBuffer out, long nowNanos) {
        cable.deliverDue(nowNanos, answer -> onCommand(answer, nowNanos));
        message.sequence = quality.send(nowNanos);
        arm.report(message);
        if (!quality.allowsCommanding()) {
            enter(SessionState.MONITORING_WAIT);
        } else if (state == SessionState.MONITORING_WAIT) {
            enter(SessionState.MONITORING_READY);
        } else if (!message.drivesActive) {
            messagesInState = 0;
        } else if (state == SessionState.MONITORING_READY && messagesInState >= READY_MESSAGES) {
            System.arraycopy(message.commandedPosition, 0, message.ipoPosition, 0, JOINTS);
            enter(SessionState.COMMANDING_WAIT);
        }
        messagesInState++;
        message.state = state;
        message.quality = quality.level();
        message.timeNanos = nowNanos;
        message.trackingPerformance = state == SessionState.COMMANDING_ACTIVE ? 1 : 0;
        monitoringCodec.write(message, out);
        return !cable.loses();
    }

    /** Takes the buffer's remaining bytes. A damaged, incomplete, repeated or overdue answer counts as none. */
    public void acceptCommand(ByteBuffer in, long nowNanos) {
        cable.carry(in, nowNanos, answer -> onCommand(answer, nowNanos));
    }

    private void onCommand(ByteBuffer in, long nowNanos) {
        if (commandCodec.read(in, command) != Decoding.OK) {
            return;
        }
        boolean complete = command.hasPosition && (command.hasTorque || mode != CommandMode.TORQUE);
        boolean active = state == SessionState.COMMANDING_ACTIVE;
        if ((active && !complete) || !quality.accept(command.reflectedSequence, nowNanos)) {
            return;
        }
        message.reflectedSequence = command.sequence;
        if (message.output != null && command.output != null && command.output.present) {
            message.output.on = command.output.on;
        }
        if (active) {
            arm.follow(command.position);
            if (mode == CommandMode.TORQUE) {
                arm.add(command.torque);
            }
        } else if (state == SessionState.COMMANDING_WAIT && complete && mirrorsInterpolator()) {
            enter(SessionState.COMMANDING_ACTIVE);
        }
    }

    private boolean mirrorsInterpolator() {
        for (int i = 0; i < JOINTS; i++) {
            if (Math.abs(command.position[i] - message.ipoPosition[i]) > MIRROR_TOLERANCE_RADIANS) {
                return false;
            }
        }
        return true;
    }

    private void enter(SessionState next) {
        if (next == state) {
            return;
        }
        if (state == SessionState.COMMANDING_ACTIVE) {
            arm.stop();
            // The application clears the output when its motion ends, as docs/arms.md asks of a real one.
            if (message.output != null) {
                message.output.on = false;
            }
        }
        arm.use(next == SessionState.COMMANDING_ACTIVE ? commanding : stiff);
        state = next;
        messagesInState = 0;
    }
}
