package org.sonodrill.estimator;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/**
 * The one door to the {@link Procedure}. Each input leaves an event, and the events are all that is needed to make
 * the procedure do the same again. Not thread-safe.
 */
public final class ProcedureCore {
    static final ProcedureStatus IDLE = ProcedureStatus.newBuilder()
            .setState(ProcedureState.PROCEDURE_STATE_IDLE)
            .build();

    private final Tape tape;
    private final Robot robot;
    private final Consumer<ProcedureEvent> events;
    private @Nullable Procedure procedure;

    public ProcedureCore(Robot real, Clock clock, Consumer<ProcedureEvent> events) {
        this.events = events;
        tape = new Tape(clock);
        robot = target -> tape.call(target, CommandReply.class, () -> real.command(target));
    }

    /** Returns a core that has no robot and no clock, for {@link #replay}. */
    public static ProcedureCore forReplay() {
        return new ProcedureCore(target -> Optional.empty(), () -> 0, event -> {});
    }

    /** Acts on an input. Throws IllegalStateException if it does not fit the procedure's state. */
    public ProcedureStatus apply(ProcedureInput input) {
        ProcedureEvent.Builder event = tape.begin(null).setInput(input);
        try {
            ProcedureStatus status = act(input);
            event.setStatus(status);
            return status;
        } catch (RuntimeException e) {
            event.setRefusal(String.valueOf(e.getMessage()));
            throw e;
        } finally {
            events.accept(event.build());
        }
    }

    /** Acts on a recorded input, with its times and the robot's replies, and returns what happens now. */
    public ProcedureEvent replay(ProcedureEvent recorded) {
        ProcedureEvent.Builder event = tape.begin(recorded).setInput(recorded.getInput());
        try {
            return event.setStatus(act(recorded.getInput())).build();
        } catch (RuntimeException e) {
            return event.setRefusal(String.valueOf(e.getMessage())).build();
        }
    }

    private ProcedureStatus act(ProcedureInput input) {
        return switch (input.getKindCase()) {
            case PREPARE -> {
                if (procedure != null && procedure.isUnderWay()) {
                    throw new IllegalStateException("an operation is under way; abort it first");
                }
                procedure = new Procedure(input.getPrepare(), robot, tape);
                yield procedure.tick();
            }
            case TICK -> procedure == null ? IDLE : procedure.tick();
            case MEASUREMENT -> procedure == null ? IDLE : procedure.accept(input.getMeasurement());
            case ARMS -> {
                if (procedure == null) {
                    yield IDLE;
                }
                procedure.observe(input.getArms());
                yield procedure.tick();
            }
            case START -> prepared().start();
            case ABORT -> prepared().abort(input.getAbort().getReason());
            default -> throw new IllegalArgumentException("the input is of no known kind");
        };
    }

    private Procedure prepared() {
        if (procedure == null) {
            throw new IllegalStateException("no operation has been prepared");
        }
        return procedure;
    }
}
