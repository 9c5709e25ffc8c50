package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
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
import org.sonodrill.v1.ArmHistory;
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

    final ArmModel model;

    private final StateExchange published = new StateExchange();
    private final ToolLoad load;
    private final Alarms alarms;
    private volatile @Nullable Motion ordered;
    private volatile @Nullable Latch latch;
    private volatile long neededNanos;
    private volatile FrictionCompensation friction;
    private volatile ArmExtremes extremes = new ArmExtremes();

    // The reply thread's own.
    private final MonitoringCodec codec;
    private final Responder responder;
    private final Monitoring message = new Monitoring();
    private final ArmState state = new ArmState();
    private final Interpolator interpolator;
    private final FeedForward feedForward;
    private final ForceCompensation compensation = new ForceCompensation();
    private final Yielding yielding;
    private final Recoil recoil;
    private final HoldLimit holdLimit;
    private final Jacobian jacobian;
    private final double[] position = state.sentPosition;
    private final double[] torque = state.sentTorque;
    private @Nullable Latch lastLatch;
    private int heardSequence;
    private int answeredSequence;
    private int reflectedSequence;

    /** The last message which showed that the controller had taken a new answer. */
    private int acknowledgedSequence;

    private Vec3 tipInFlange = Vec3.ZERO;

    /** The drill's limits of load hold for either arm. */
    ArmSession(String armName, Dialect dialect, ArmSpec arm, DrillSpec drill) {
        model = new ArmModel(arm);
        load = new ToolLoad(drill);
        friction = new FrictionCompensation(arm, List.of());
        interpolator = new Interpolator(arm);
        feedForward = new FeedForward(arm);
        yielding = new Yielding(model);
        recoil = new Recoil(model, drill);
        holdLimit = new HoldLimit(model);
        jacobian = new Jacobian(arm);
        alarms = new Alarms(armName, drill);
        codec = new MonitoringCodec(dialect);
        responder = new Responder(dialect);
    }

    ArmState state() {
        return published.newest();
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

    /** Starts anew the arm's history, its estimate of friction, and the time for which it may idle. */
    void prepare(FrictionCompensation fresh, long nowNanos) {
        friction = fresh;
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
        }
        System.arraycopy(interpolator.position, 0, state.setpoint, 0, JOINTS);
        state.gaveWay = yielding.hasGivenWay() || recoil.hasRetreated();
        published.publish(state);
        return due;
    }

    /** UDP may repeat and reorder. A new session may count from anywhere, but it follows IDLE or silence. */
    private boolean isOvertaken(long nowNanos) {
        return state.sessionAt(nowNanos) != SessionState.IDLE && message.sequence - heardSequence <= 0;
    }

    private void onMonitoring(long nowNanos) {
        if (message.state == SessionState.COMMANDING_WAIT) {
            interpolator.restartAt(message.ipoPosition);
        } else if (message.state == SessionState.COMMANDING_ACTIVE && !state.session.isCommanding()) {
            // We have joined a running session, whose interpolator still stands where that session began.
            interpolator.restartAt(message.measuredPosition);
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
        state.onMonitoring(message, nowNanos);
        jacobian.chain.moveTo(message.measuredPosition);
        load.estimate(jacobian, message.externalTorque, nowNanos, state);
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
            feedForward.reset();
            compensation.reset();
            recoil.end();
            yielding.forgetCutting();
        }
    }

    private void recordExtremes(boolean wasCommandable, long nowNanos) {
        ArmExtremes operation = extremes;
        load.recordIn(operation, nowNanos);
        if (wasCommandable && state.isCommandable(nowNanos)) {
            operation.onLinkGap((message.sequence - acknowledgedSequence) * (message.sendPeriodMillis * 1_000_000L));
            operation.onDeflection(jacobian.tipDistance(message.measuredPosition, interpolator.position, tipInFlange));
        }
    }

    private void control(long nowNanos) {
        // The controller's count of its cycles is free of the network's jitter, which our own clock is not.
        int cycles = Math.max(
                1, Math.min(message.sequence - answeredSequence, MAX_CYCLES_AT_ONCE * message.receiveMultiplier));
        double dtSeconds = cycles * message.sendPeriodMillis * 1e-3;
        Motion motion = motionInForce(nowNanos);
        interpolator.advance(motion, dtSeconds);
        if (motion != null) {
            tipInFlange = motion.tipInFlange();
            yielding.steer(motion.drillingInFlange(), jacobian, load.fromJoints);
        } else if (state.isCommandable(nowNanos)) {
            interpolator.shift(
                    yielding.giveWay(interpolator.position, jacobian, load.fromJoints, dtSeconds), dtSeconds);
        }

        Arrays.fill(torque, 0);
        boolean torqueMode = message.commandMode == CommandMode.TORQUE;
        if (torqueMode) {
            addTorques(motion, nowNanos, dtSeconds);
        }
        for (int i = 0; i < JOINTS; i++) {
            position[i] = torqueMode
                    ? within(MAX_LEAD_RADIANS, message.measuredPosition[i], interpolator.position[i])
                    : interpolator.position[i];
        }
    }

    private void addTorques(@Nullable Motion motion, long nowNanos, double dtSeconds) {
        feedForward.addTo(torque, interpolator.position, interpolator.speed, dtSeconds);
        if (motion != null) {
            friction.addTo(
                    torque,
                    interpolator.position,
                    interpolator.speed,
                    message.measuredPosition,
                    state.forceNewtons < UNLOADED_NEWTONS,
                    dtSeconds);
        }
        if (state.overloaded) {
            // What was compensated so far was the onset of a blow, and must not be left pushing when that ends.
            compensation.reset();
        } else {
            boolean sighted = motion != null && !motion.blind();
            compensation.addTo(torque, jacobian.chain, load.newest(), sighted, nowNanos, dtSeconds);
        }
        double[] ahead = yielding.ahead();
        if (motion == null && state.isCommandable(nowNanos) && (state.overloaded || recoil.hasBegun())) {
            recoil.addTo(torque, jacobian, message.measuredPosition, ahead, load.fromJoints, dtSeconds);
            recoil.retreat(interpolator.position, message.measuredPosition, yielding.aheadInFlange(), state.overloaded);
        } else {
            recoil.end();
        }
        holdLimit.apply(torque, jacobian.chain, tipInFlange, ahead, compensation.thrustNewtons(ahead));
    }

    private static double within(double distance, double centre, double value) {
        return Math.max(centre - distance, Math.min(centre + distance, value));
    }

    private @Nullable Motion motionInForce(long nowNanos) {
        Latch watching = latch;
        if (watching != null && watching != lastLatch) {
            lastLatch = watching;
            yielding.forgetCutting();
        }
        // The latch is read first, since Resume drops the old motion before it clears the latch.
        boolean held = watching == null || watching.reason() != null;
        Motion motion = ordered;
        return held || motion == null || motion.epoch() != state.epoch || nowNanos - motion.endNanos() > STIFF_NANOS
                ? null
                : motion;
    }
}
