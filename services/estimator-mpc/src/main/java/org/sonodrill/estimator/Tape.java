package org.sonodrill.estimator;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.RecordedClock;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.RobotCall;

/**
 * The procedure's only view of the time and of the robot. It notes what they say during one input; in a replay it
 * says the same again, and asks neither.
 */
final class Tape implements Clock {
    private final Clock clock;
    private ProcedureEvent.Builder noted = ProcedureEvent.newBuilder();
    private @Nullable ProcedureEvent played;
    private long lastNanos;

    Tape(Clock clock) {
        this.clock = clock;
    }

    /** Starts on the next input, and returns the event that fills as the procedure acts. */
    ProcedureEvent.Builder begin(@Nullable ProcedureEvent recorded) {
        played = recorded;
        noted = ProcedureEvent.newBuilder();
        lastNanos = 0;
        // Even an input that needs no time gets one, for a later release that does need it.
        var unused = nowNanos();
        return noted;
    }

    /** In a replay that reads the clock more often than the recording did, the time stands still. */
    @Override
    public long nowNanos() {
        return read(clock);
    }

    /** Returns another clock whose readings go on this tape too. */
    Clock noting(Clock other) {
        return new RecordedClock(() -> read(other), other);
    }

    private long read(Clock source) {
        int reading = noted.getClockStepsNsCount();
        long step;
        if (played == null) {
            step = source.nowNanos() - lastNanos;
        } else {
            step = reading < played.getClockStepsNsCount() ? played.getClockStepsNs(reading) : 0;
        }
        noted.addClockStepsNs(step);
        lastNanos += step;
        return lastNanos;
    }

    /** Makes a call to the robot. In a replay, one that the recording lacks gets no reply. */
    <R extends Message> Optional<R> call(Message request, Class<R> replyType, Supplier<Optional<R>> send) {
        int number = noted.getCallsCount();
        RobotCall.Builder call = noted.addCallsBuilder().setRequest(Any.pack(request));
        Optional<R> reply = played == null ? send.get() : recordedReply(played, number, replyType);
        reply.map(Any::pack).ifPresent(call::setReply);
        return reply;
    }

    private static <R extends Message> Optional<R> recordedReply(ProcedureEvent event, int number, Class<R> type) {
        if (number >= event.getCallsCount() || !event.getCalls(number).hasReply()) {
            return Optional.empty();
        }
        try {
            return Optional.of(event.getCalls(number).getReply().unpack(type));
        } catch (InvalidProtocolBufferException replyToAnotherCall) {
            return Optional.empty();
        }
    }
}
