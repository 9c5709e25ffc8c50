package org.sonodrill.robot;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.Responder;
import org.sonodrill.fri.SessionState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.v1.Wrench;

/** One arm's FRI session. One thread calls {@link #answer}; any thread may call the rest, and none can hold it up. */
final class ArmSession {
    private static final long STEERED_NANOS = Timings.STIFF_AFTER_MOTION.toNanos();

    /** After lost datagrams the setpoint catches up by no more than this many cycles at once. */
    private static final int MOST_CYCLES_AT_ONCE = 4;

    /** Of a joint's rated torque; the rest is left for gravity and the joint's spring. */
    private static final double MOST_TORQUE_SHARE = 0.4;

    /** A controller in torque mode faults on a position that is about 10° from the arm's. */
    private static final double FURTHEST_RADIANS = Math.toRadians(5);

    private final StateExchange published = new StateExchange();
    private final ToolLoad load = new ToolLoad();
    private final Alarms alarms;
    private volatile @Nullable Motion ordered;
    private volatile @Nullable Latch latch;
    private volatile long neededNanos;

    // The reply thread's own.
    private final MonitoringCodec codec;
    private final Responder responder;
    private final Monitoring message = new Monitoring();
    private final ArmState state = new ArmState();
    private final Interpolator interpolator = new Interpolator();
    private final FeedForward feedForward = new FeedForward();
    private final ForceCompensation compensation = new ForceCompensation();
    private final Yielding yielding = new Yielding();
    private final Recoil recoil = new Recoil();
    private final Jacobian jacobian = new Jacobian();
    private final double[] position = new double[JOINTS];
    private final double[] torque = new double[JOINTS];
    private @Nullable Latch lastLatch;
    private int heardSequence;
    private int answeredSequence;

    ArmSession(String armName, Dialect dialect) {
        alarms = new Alarms(armName);
        codec = new MonitoringCodec(dialect);
        responder = new Responder(dialect);
    }

    ArmState state() {
        return published.newest();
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

    /** Starts anew the time for which the arm may idle. */
    void need(long nowNanos) {
        neededNanos = nowNanos;
    }

    Latch.@Nullable Reason alarm(long nowNanos) {
        return alarms.raisedBy(state(), nowNanos);
    }

    void feel(Wrench wrench, long nowNanos) {
        if (load.feel(wrench, nowNanos)) {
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
            hear(nowNanos);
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
        state.gaveWay = yielding.hasGivenWay();
        published.publish(state);
        return due;
    }

    /** UDP may repeat and reorder. A new session may count from anywhere, but it follows IDLE or silence. */
    private boolean isOvertaken(long nowNanos) {
        return state.sessionAt(nowNanos) != SessionState.IDLE && message.sequence - heardSequence <= 0;
    }

    private void hear(long nowNanos) {
        if (message.state == SessionState.COMMANDING_WAIT) {
            interpolator.restartAt(message.ipoPosition);
        } else if (message.state == SessionState.COMMANDING_ACTIVE && !state.session.isCommanding()) {
            // We have joined a running session, whose interpolator still stands where that session began.
            interpolator.restartAt(message.measuredPosition);
        }
        boolean wasCommandable = state.isCommandable(nowNanos);
        if (!wasCommandable) {
            raise(alarms.raisedBy(state, nowNanos));
        }
        state.hear(message, nowNanos);
        jacobian.chain.moveTo(message.measuredPosition);
        load.weigh(jacobian, message.externalTorque, nowNanos, state);
        raise(alarms.raisedBy(state, nowNanos));
        heardSequence = message.sequence;
        if (latch != null || !wasCommandable) {
            neededNanos = nowNanos;
        }
        state.retiring |= nowNanos - neededNanos > ArmState.LONGEST_IDLING.toNanos();
        if (!wasCommandable || !state.isCommandable(nowNanos)) {
            state.spell++;
            feedForward.reset();
            compensation.reset();
            recoil.end();
            yielding.forgetCutting();
        }
    }

    private void control(long nowNanos) {
        // The controller's count of its cycles is free of the network's jitter, which our own clock is not.
        int cycles = Math.max(
                1, Math.min(message.sequence - answeredSequence, MOST_CYCLES_AT_ONCE * message.receiveMultiplier));
        double dtSeconds = cycles * message.sendPeriodMillis * 1e-3;
        Motion motion = motionInForce(nowNanos);
        interpolator.advance(motion, dtSeconds);
        if (motion != null) {
            yielding.steer(motion.drillingInFlange(), jacobian, load.fromJoints);
        } else if (state.isCommandable(nowNanos)) {
            interpolator.shift(
                    yielding.giveWay(interpolator.position, jacobian, load.fromJoints, dtSeconds), dtSeconds);
        }

        System.arraycopy(interpolator.position, 0, position, 0, JOINTS);
        Arrays.fill(torque, 0);
        if (message.commandMode == CommandMode.TORQUE) {
            feedForward.addTo(torque, interpolator.position, interpolator.speed, dtSeconds);
            boolean sighted = motion != null && !motion.blind();
            compensation.addTo(torque, jacobian.chain, load.newest(), sighted, nowNanos, dtSeconds);
            if (motion == null && state.isCommandable(nowNanos) && (state.overloaded || recoil.hasBegun())) {
                recoil.addTo(torque, jacobian, message.measuredPosition, yielding.ahead(), load.fromJoints, dtSeconds);
            } else {
                recoil.end();
            }
            for (int i = 0; i < JOINTS; i++) {
                torque[i] = within(MOST_TORQUE_SHARE * LbrMed14.torqueLimitNewtonMetres(i), 0, torque[i]);
                position[i] = within(FURTHEST_RADIANS, message.measuredPosition[i], position[i]);
            }
        }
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
        return held || motion == null || motion.spell() != state.spell || nowNanos - motion.endNanos() > STEERED_NANOS
                ? null
                : motion;
    }
}
