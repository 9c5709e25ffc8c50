package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.time.Duration;
import java.util.Optional;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.SessionState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.v1.ArmCommandMode;
import org.sonodrill.v1.ArmControlMode;
import org.sonodrill.v1.ArmFault;
import org.sonodrill.v1.DrillMotor;

/** What the reply thread knows of its arm, in a form that it can copy for other threads without allocating. */
final class ArmState {
    static final Duration SILENCE = Timings.FRI_TIMEOUT;

    /** A controller's application usually gives up after as long. */
    private static final Duration MAX_WAIT = Duration.ofSeconds(10);

    /** Holding a tool for hours overloads the motors, and only the end of the session sets the brakes. */
    static final Duration MAX_IDLING = Duration.ofMinutes(30);

    boolean heard;
    long heardNanos;
    Decoding lastDecoding = Decoding.OK;
    long badDatagrams;
    SessionState session = SessionState.IDLE;
    long sessionSinceNanos;

    /** The state that the session was in before this one. */
    SessionState sessionBefore = SessionState.IDLE;

    /** Whether commands are being withheld, so that the controller ends an idle session. */
    boolean retiring;

    CommandMode mode = CommandMode.NONE;
    int controlMode;
    int quality;
    int safetyState;
    boolean drivesActive;
    double forceNewtons;
    boolean forceFromSensor;
    boolean overloaded;
    double tareNewtons;
    long replyPeriodNanos;
    long maxReplyGapNanos;
    DrillMotor motor = DrillMotor.DRILL_MOTOR_UNSPECIFIED;

    /** Whether the setpoint has yielded since the last motion. */
    boolean gaveWay;

    /** Rises whenever commanding is interrupted, so that no target outlives the interruption. */
    long epoch;

    /** In the flange's frame if it is the sensor's, and otherwise in the base's. */
    final double[] force = new double[3];

    final double[] measured = new double[JOINTS];
    final double[] setpoint = new double[JOINTS];
    final double[] externalTorque = new double[JOINTS];
    final double[] sentPosition = new double[JOINTS];
    final double[] sentTorque = new double[JOINTS];

    void onMonitoring(Monitoring message, long nowNanos) {
        if (message.state != sessionAt(nowNanos)) {
            sessionBefore = session;
            sessionSinceNanos = nowNanos;
            retiring = false;
        }
        heard = true;
        heardNanos = nowNanos;
        session = message.state;
        mode = message.commandMode;
        controlMode = message.controlMode;
        replyPeriodNanos = 1_000_000L * message.sendPeriodMillis * message.receiveMultiplier;
        quality = message.quality;
        safetyState = message.safetyState;
        drivesActive = message.drivesActive;
        System.arraycopy(message.measuredPosition, 0, measured, 0, JOINTS);
        System.arraycopy(message.externalTorque, 0, externalTorque, 0, JOINTS);
    }

    void copy(ArmState from) {
        heard = from.heard;
        heardNanos = from.heardNanos;
        lastDecoding = from.lastDecoding;
        badDatagrams = from.badDatagrams;
        session = from.session;
        sessionSinceNanos = from.sessionSinceNanos;
        sessionBefore = from.sessionBefore;
        retiring = from.retiring;
        mode = from.mode;
        controlMode = from.controlMode;
        quality = from.quality;
        safetyState = from.safetyState;
        drivesActive = from.drivesActive;
        forceNewtons = from.forceNewtons;
        forceFromSensor = from.forceFromSensor;
        overloaded = from.overloaded;
        tareNewtons = from.tareNewtons;
        replyPeriodNanos = from.replyPeriodNanos;
        maxReplyGapNanos = from.maxReplyGapNanos;
        motor = from.motor;
        gaveWay = from.gaveWay;
        epoch = from.epoch;
        System.arraycopy(from.force, 0, force, 0, force.length);
        System.arraycopy(from.measured, 0, measured, 0, JOINTS);
        System.arraycopy(from.setpoint, 0, setpoint, 0, JOINTS);
        System.arraycopy(from.externalTorque, 0, externalTorque, 0, JOINTS);
        System.arraycopy(from.sentPosition, 0, sentPosition, 0, JOINTS);
        System.arraycopy(from.sentTorque, 0, sentTorque, 0, JOINTS);
    }

    boolean isSilent(long nowNanos) {
        return !heard || nowNanos - heardNanos > SILENCE.toNanos();
    }

    SessionState sessionAt(long nowNanos) {
        return isSilent(nowNanos) ? SessionState.IDLE : session;
    }

    boolean isCommandable(long nowNanos) {
        return sessionAt(nowNanos) == SessionState.COMMANDING_ACTIVE
                && mode.isSupported()
                && safetyState == 0
                && drivesActive
                && !retiring;
    }

    /** Says why the arm is not commandable. */
    Optional<String> objection(long nowNanos) {
        return isCommandable(nowNanos) ? Optional.empty() : Optional.of(faultInWords(nowNanos));
    }

    ArmCommandMode commandModeMessage() {
        return switch (mode) {
            case POSITION -> ArmCommandMode.ARM_COMMAND_MODE_POSITION;
            case TORQUE -> ArmCommandMode.ARM_COMMAND_MODE_TORQUE;
            case NONE -> ArmCommandMode.ARM_COMMAND_MODE_UNSPECIFIED;
            case WRENCH, CARTESIAN_POSE -> ArmCommandMode.ARM_COMMAND_MODE_UNSUPPORTED;
        };
    }

    ArmControlMode controlModeMessage() {
        return switch (controlMode) {
            case 0 -> ArmControlMode.ARM_CONTROL_MODE_POSITION;
            case 1 -> ArmControlMode.ARM_CONTROL_MODE_CARTESIAN_IMPEDANCE;
            case 2 -> ArmControlMode.ARM_CONTROL_MODE_JOINT_IMPEDANCE;
            default -> ArmControlMode.ARM_CONTROL_MODE_UNSPECIFIED;
        };
    }

    ArmFault fault(long nowNanos) {
        if (isSilent(nowNanos)) {
            if (lastDecoding != Decoding.OK) {
                return ArmFault.ARM_FAULT_UNREADABLE;
            }
            return heard ? ArmFault.ARM_FAULT_SILENT : ArmFault.ARM_FAULT_NEVER_HEARD;
        }
        if (session == SessionState.IDLE) {
            return ArmFault.ARM_FAULT_SESSION_CLOSED;
        }
        if (safetyState != 0) {
            return ArmFault.ARM_FAULT_SAFETY_STOP;
        }
        if (session.isCommanding() && !mode.isSupported()) {
            return ArmFault.ARM_FAULT_UNSUPPORTED_MODE;
        }
        if (session != SessionState.COMMANDING_ACTIVE) {
            return ArmFault.ARM_FAULT_NOT_COMMANDING;
        }
        if (retiring) {
            return ArmFault.ARM_FAULT_IDLE_TOO_LONG;
        }
        return drivesActive ? ArmFault.ARM_FAULT_UNSPECIFIED : ArmFault.ARM_FAULT_DRIVES_OFF;
    }

    private String faultInWords(long nowNanos) {
        return switch (fault(nowNanos)) {
            case ARM_FAULT_UNREADABLE -> "its controller's messages cannot be read: " + lastDecoding.words();
            case ARM_FAULT_SILENT -> "its controller has been silent for more than " + SILENCE.toMillis() + " ms";
            case ARM_FAULT_NEVER_HEARD -> "nothing has arrived from its controller; start the FRI application there";
            case ARM_FAULT_SESSION_CLOSED -> "its controller has closed the FRI session, from " + sessionBefore;
            case ARM_FAULT_SAFETY_STOP -> "it is in a safety stop of level " + (safetyState - 1);
            case ARM_FAULT_UNSUPPORTED_MODE ->
                "its controller asks for command mode " + mode + "; set POSITION or TORQUE there";
            case ARM_FAULT_NOT_COMMANDING ->
                "its FRI session is in " + session + ", not COMMANDING_ACTIVE"
                        + (nowNanos - sessionSinceNanos > MAX_WAIT.toNanos() ? overdue() : "");
            case ARM_FAULT_IDLE_TOO_LONG ->
                "it has been idle for " + MAX_IDLING.toMinutes() + " min, so its session is being ended";
            case ARM_FAULT_DRIVES_OFF -> "its drives are off; see whether the controller asks for a brake test";
            case ARM_FAULT_UNSPECIFIED, UNRECOGNIZED -> throw new IllegalStateException("the arm has no fault");
        };
    }

    private String overdue() {
        return ", and has been for over " + MAX_WAIT.toSeconds() + " s; "
                + switch (session) {
                    case MONITORING_WAIT -> "the link is too poor, so check the cable and this host's load";
                    case MONITORING_READY -> "start the motion with its overlay, or see whether a brake test is due";
                    default -> "the controller does not take the mirrored position, so look for an error there";
                };
    }
}
