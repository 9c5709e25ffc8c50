package org.sonodrill.robot;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.Responder;
import org.sonodrill.fri.SessionState;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.v1.Wrench;

/** One arm's FRI session. One thread calls {@link #answer}; any thread may call the rest, and none can hold it up. */
final class ArmSession {
    /** For this long after a motion should have ended, the next may merely be late. */
    private static final long STEERED_NANOS = Duration.ofMillis(200).toNanos();

    /** After lost datagrams the setpoint catches up by no more than this many cycles at once. */
    private static final int MOST_CYCLES_AT_ONCE = 4;

    /** Of a joint's rated torque; the rest is left for gravity and the joint's spring. */
    private static final double MOST_TORQUE_SHARE = 0.4;

    private final StateExchange published = new StateExchange();
    private final ForceCompensation compensation = new ForceCompensation();
    private volatile @Nullable Motion ordered;

    // The reply thread's own.
    private final MonitoringCodec codec;
    private final Responder responder;
    private final Monitoring message = new Monitoring();
    private final ArmState state = new ArmState();
    private final Interpolator interpolator = new Interpolator();
    private final FeedForward feedForward = new FeedForward();
    private final double[] torque = new double[JOINTS];
    private int heardSequence;
    private int answeredSequence;

    ArmSession(Dialect dialect) {
        codec = new MonitoringCodec(dialect);
        responder = new Responder(dialect);
    }

    ArmState state() {
        return published.newest();
    }

    void follow(Motion motion) {
        ordered = motion;
    }

    void hold() {
        ordered = null;
    }

    void feel(Wrench wrench, long nowNanos) {
        compensation.feel(wrench, nowNanos);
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
            responder.answer(message, interpolator.position, torque, reply);
            answeredSequence = message.sequence;
        }
        System.arraycopy(interpolator.position, 0, state.setpoint, 0, JOINTS);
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
        state.hear(message, nowNanos);
        heardSequence = message.sequence;
        if (!wasCommandable || !state.isCommandable(nowNanos)) {
            state.spell++;
            feedForward.reset();
            compensation.reset();
        }
    }

    private void control(long nowNanos) {
        // The controller's count of its cycles is free of the network's jitter, which our own clock is not.
        int cycles = Math.max(
                1, Math.min(message.sequence - answeredSequence, MOST_CYCLES_AT_ONCE * message.receiveMultiplier));
        double dtSeconds = cycles * message.sendPeriodMillis * 1e-3;
        Motion motion = ordered;
        boolean steered = motion != null
                && motion.spell() == state.spell
                && nowNanos - motion.acceptedNanos() <= motion.durationNanos() + STEERED_NANOS;
        interpolator.advance(steered ? motion : null, dtSeconds);

        Arrays.fill(torque, 0);
        if (message.commandMode == CommandMode.TORQUE) {
            feedForward.addTo(torque, interpolator.position, interpolator.speed, dtSeconds);
            compensation.addTo(torque, message.measuredPosition, steered, nowNanos, dtSeconds);
            for (int i = 0; i < JOINTS; i++) {
                double most = MOST_TORQUE_SHARE * LbrMed14.torqueLimitNewtonMetres(i);
                torque[i] = Math.max(-most, Math.min(most, torque[i]));
            }
        }
    }
}
