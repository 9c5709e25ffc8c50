package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.Attachments;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.Responder;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.Timings;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.JointSprings;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmHistory;
import org.sonodrill.v1.DrillMotor;
import org.sonodrill.v1.Wrench;

/** One arm's FRI session. One thread calls {@link #answer}; any thread may call the rest, and none can hold it up. */
final class ArmSession {
    private static final long STIFF_NANOS = Timings.STIFF_AFTER_MOTION.toNanos();

    /** After lost datagrams the setpoint catches up by no more than this many cycles at once. */
    private static final int MAX_CYCLES_AT_ONCE = 4;

    /** A controller in torque mode faults on a position that is about 10° from the arm's. */
    private static final double MAX_LEAD_RADIANS = Math.toRadians(5);

    /** Up to the thrust of cancellous bone, what force compensation leaves over does not hide the joints' friction. */
    private static final double UNLOADED_NEWTONS = 8;

    private final Arm arm;
    private final ArmSpec usualSpec;
    private final DrillSpec drillSpec;

    private final StateExchange published = new StateExchange();
    private final ToolLoad load;
    private final Alarms alarms;
    private volatile @Nullable Motion ordered;
    private volatile @Nullable Latch latch;
    private volatile long neededNanos;
    private volatile ArmParts prepared;
    private volatile ArmExtremes extremes = new ArmExtremes();

    // The reply thread's own.
    private final MonitoringCodec codec;
    private final Responder responder;
    private final Monitoring message = new Monitoring();
    private final ArmState state = new ArmState();
    private final ForceCompensation compensation = new ForceCompensation();
    private final double[] position = state.sentPosition;
    private final double[] torque = state.sentTorque;
    private final ReplyGaps gaps = new ReplyGaps();
    private ArmParts parts;
    private @Nullable MotorSwitch motor;
    private boolean steered;
    private @Nullable Latch lastLatch;
    private int heardSequence;
    private int answeredSequence;
    private int reflectedSequence;

    /** The last message which showed that the controller had taken a new answer. */
    private int acknowledgedSequence;

    private Vec3 tipInFlange = Vec3.ZERO;

    /** The drill's limits of load hold for either arm. */
    ArmSession(Arm arm, Dialect dialect, ArmSpec usualSpec, DrillSpec drill) {
        this.arm = arm;
        this.usualSpec = usualSpec;
        drillSpec = drill;
        parts = new ArmParts(arm, ArmCalibration.getDefaultInstance(), usualSpec, drill, null);
        prepared = parts;
        load = new ToolLoad(drill);
        alarms = new Alarms(RobotMetrics.nameOf(arm), drill);
        codec = new MonitoringCodec(dialect);
        responder = new Responder(dialect);
    }

    ArmState state() {
        return published.newest();
    }

    ArmModel model() {
        return prepared.model;
    }

    JointSprings springs() {
        return prepared.springs;
    }

    /** Changes nothing. Throws IllegalArgumentException if the calibration is absurd. */
    ArmParts partsFor(ArmCalibration calibration) {
        return new ArmParts(arm, calibration, usualSpec, drillSpec, prepared);
    }

    ArmHistory history() {
        return extremes.message();
    }

    void follow(Motion motion) {
        ordered = motion;
    }

    void dropMotion() {
        ordered = null;
    }

    /** From now on this arm's trouble sets the latch, and the arm holds while that is set. */
    void reportTo(@Nullable Latch operationsLatch) {
        latch = operationsLatch;
    }

    /** Starts anew the arm's history, its estimates, and the time for which it may idle. */
    void prepare(ArmParts fresh, long nowNanos) {
        prepared = fresh;
        extremes = new ArmExtremes();
        neededNanos = nowNanos;
    }

    Latch.@Nullable Reason alarm(long nowNanos) {
        return alarms.raisedBy(state(), nowNanos);
    }

    void onWrench(Wrench wrench, long nowNanos) {
        ToolLoad.Sample sample = load.onWrench(wrench, nowNanos);
        if (sample == null) {
            return;
        }
        if (latch != null) {
            extremes.onLoad(sample.force().norm(), sample.torque().norm(), sample.overloaded(), nowNanos);
        }
        if (sample.overloaded()) {
            raise(alarms.force);
        }
    }

    private void raise(Latch.@Nullable Reason reason) {
        Latch watching = latch;
        if (watching != null) {
            watching.set(reason);
        }
    }

    boolean answer(ByteBuffer monitoring, ByteBuffer reply, long nowNanos) {
        adopt(prepared);
        state.lastDecoding = codec.read(monitoring, message);
        boolean due = false;
        if (state.lastDecoding != Decoding.OK || isOvertaken(nowNanos)) {
            state.badDatagrams++;
        } else {
            onMonitoring(nowNanos);
            due = responder.isDue(message);
        }
        if (due) {
            control(nowNanos);
            if (state.retiring) {
                responder.decline(message, reply);
            } else {
                responder.answer(message, position, torque, reply);
            }
            answeredSequence = message.sequence;
            state.maxReplyGapNanos = gaps.onReply(nowNanos);
        }
        System.arraycopy(parts.interpolator.position, 0, state.setpoint, 0, JOINTS);
        state.gaveWay = parts.yielding.hasGivenWay() || parts.recoil.hasRetreated();
        published.publish(state);
        return due;
    }

    @SuppressWarnings("ReferenceEquality") // Each Prepare makes its own.
    private void adopt(ArmParts next) {
        if (next.interpolator != parts.interpolator) {
            next.interpolator.restartAt(parts.interpolator.position);
        }
        parts = next;
        // A motor that still runs is switched off by its old output, whatever the new setup calls it.
        if (state.motor != DrillMotor.DRILL_MOTOR_ON) {
            motor = next.motor;
            message.output = motor == null ? null : motor.output;
        }
    }

    /** UDP may repeat and reorder. A new session may count from anywhere, but it follows IDLE or silence. */
    private boolean isOvertaken(long nowNanos) {
        return state.sessionAt(nowNanos) != SessionState.IDLE && message.sequence - heardSequence <= 0;
    }

    private void onMonitoring(long nowNanos) {
        if (message.state == SessionState.COMMANDING_WAIT) {
            parts.interpolator.restartAt(message.ipoPosition);
        } else if (message.state == SessionState.COMMANDING_ACTIVE && !state.session.isCommanding()) {
            // We have joined a running session, whose interpolator still stands where that session began.
            parts.interpolator.restartAt(message.measuredPosition);
        }
        boolean wasCommandable = state.isCommandable(nowNanos);
        if (latch != null
                && state.session == SessionState.COMMANDING_ACTIVE
                && !(wasCommandable && message.state == state.session)) {
            extremes.onInterruption();
        }
        if (!wasCommandable) {
            raise(alarms.raisedBy(state, nowNanos));
        }
        if (state.session == SessionState.IDLE || message.sequence - heardSequence <= 0) {
            gaps.onNewSession();
        }
        state.onMonitoring(message, nowNanos);
        state.motor = motor == null ? DrillMotor.DRILL_MOTOR_UNSPECIFIED : motor.reported();
        parts.jacobian.chain.moveTo(message.measuredPosition);
        load.estimate(parts.jacobian, message.externalTorque, nowNanos, state);
        tare(nowNanos);
        raise(alarms.raisedBy(state, nowNanos));
        if (latch != null) {
            recordExtremes(wasCommandable, nowNanos);
        }
        heardSequence = message.sequence;
        if (message.reflectedSequence != reflectedSequence || !wasCommandable) {
            reflectedSequence = message.reflectedSequence;
            acknowledgedSequence = message.sequence;
        }
        if (latch != null || !wasCommandable) {
            neededNanos = nowNanos;
        }
        state.retiring |= nowNanos - neededNanos > ArmState.MAX_IDLING.toNanos();
        if (!wasCommandable || !state.isCommandable(nowNanos)) {
            state.epoch++;
            parts.feedForward.reset();
            compensation.reset();
            parts.recoil.end();
            parts.yielding.forgetCutting();
        }
    }

    /** The limits of load still go by the raw torques, so that a blow is met in its first sample. */
    private void tare(long nowNanos) {
        Tare tare = parts.tare;
        if (tare != null && message.state != SessionState.IDLE) {
            tare.update(
                    load.fromJoints,
                    load.fresh(nowNanos),
                    parts.jacobian.chain,
                    latch != null,
                    steered,
                    message.sendPeriodMillis * 1e-3);
            if (!state.forceFromSensor) {
                state.forceNewtons = tare.newtons();
                System.arraycopy(tare.wrench, 0, state.force, 0, state.force.length);
            }
        }
        state.tareNewtons = tare == null ? 0 : tare.offsetNewtons();
    }

    private void recordExtremes(boolean wasCommandable, long nowNanos) {
        ArmExtremes operation = extremes;
        load.recordIn(operation, nowNanos);
        if (wasCommandable && state.isCommandable(nowNanos)) {
            operation.onLinkGap((message.sequence - acknowledgedSequence) * (message.sendPeriodMillis * 1_000_000L));
            operation.onDeflection(
                    parts.jacobian.tipDistance(message.measuredPosition, parts.interpolator.position, tipInFlange));
        }
    }

    private void control(long nowNanos) {
        // The controller's count of its cycles is free of the network's jitter, which our own clock is not.
        int cycles = Math.max(
                1, Math.min(message.sequence - answeredSequence, MAX_CYCLES_AT_ONCE * message.receiveMultiplier));
        double dtSeconds = cycles * message.sendPeriodMillis * 1e-3;
        Motion motion = motionInForce(nowNanos);
        steered = motion != null;
        responder.attach(motor == null ? Attachments.NONE : motor.order(runsMotor(motion, nowNanos)));
        double[] felt = parts.tare == null ? load.fromJoints : parts.tare.wrench;
        parts.interpolator.advance(motion, dtSeconds);
        if (motion != null) {
            tipInFlange = motion.tipInFlange();
            parts.yielding.steer(motion.drillingInFlange(), parts.jacobian, felt);
        } else if (state.isCommandable(nowNanos)) {
            parts.interpolator.shift(
                    parts.yielding.giveWay(parts.interpolator.position, parts.jacobian, felt, dtSeconds), dtSeconds);
        }

        Arrays.fill(torque, 0);
        boolean torqueMode = message.commandMode == CommandMode.TORQUE;
        if (torqueMode) {
            addTorques(motion, nowNanos, dtSeconds);
        }
        for (int i = 0; i < JOINTS; i++) {
            position[i] = torqueMode
                    ? within(MAX_LEAD_RADIANS, message.measuredPosition[i], parts.interpolator.position[i])
                    : parts.interpolator.position[i];
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean runsMotor(@Nullable Motion motion, long nowNanos) {
        return motion != null && motion.runsMotor() && state.isCommandable(nowNanos) && motor == parts.motor;
    }

    private void addTorques(@Nullable Motion motion, long nowNanos, double dtSeconds) {
        parts.feedForward.addTo(torque, parts.interpolator.position, parts.interpolator.speed, dtSeconds);
        if (motion != null) {
            parts.friction.addTo(
                    torque,
                    parts.interpolator.position,
                    parts.interpolator.speed,
                    message.measuredPosition,
                    state.forceNewtons < UNLOADED_NEWTONS && !parts.dither.isOn(),
                    dtSeconds);
            parts.dither.addTo(torque, dtSeconds);
        }
        if (state.overloaded) {
            // What was compensated so far was the onset of a blow, and must not be left pushing when that ends.
            compensation.reset();
        } else {
            boolean sighted = motion != null && !motion.blind();
            compensation.addTo(torque, parts.jacobian.chain, load.newest(), sighted, nowNanos, dtSeconds);
        }
        double[] ahead = parts.yielding.ahead();
        if (motion == null && state.isCommandable(nowNanos) && (state.overloaded || parts.recoil.hasBegun())) {
            parts.recoil.addTo(torque, parts.jacobian, message.measuredPosition, ahead, load.fromJoints, dtSeconds);
            parts.recoil.retreat(
                    parts.interpolator.position,
                    message.measuredPosition,
                    parts.yielding.aheadInFlange(),
                    state.overloaded);
        } else {
            parts.recoil.end();
        }
        parts.holdLimit.apply(torque, parts.jacobian.chain, tipInFlange, ahead, compensation.thrustNewtons(ahead));
    }

    private static double within(double distance, double centre, double value) {
        return Math.max(centre - distance, Math.min(centre + distance, value));
    }

    @SuppressWarnings("ReferenceEquality")
    private @Nullable Motion motionInForce(long nowNanos) {
        Latch watching = latch;
        if (watching != null && watching != lastLatch) {
            lastLatch = watching;
            parts.yielding.forgetCutting();
        }
        // The latch is read first, since Resume drops the old motion before it clears the latch.
        boolean held = watching == null || watching.reason() != null;
        Motion motion = ordered;
        // A motion that follows a Prepare may be meant for another arm than that of this cycle's parts.
        held |= prepared != parts;
        return held || motion == null || motion.epoch() != state.epoch || nowNanos - motion.endNanos() > STIFF_NANOS
                ? null
                : motion;
    }
}
