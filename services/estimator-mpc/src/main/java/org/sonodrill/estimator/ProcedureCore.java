package org.sonodrill.estimator;

import java.util.Optional;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.ControlTask;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.OperationName;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;

/**
 * The one door to the {@link Procedure}. Each input leaves an event, and the events are all that is needed to make
 * the procedure do the same again. Not thread-safe.
 */
public final class ProcedureCore {
    static final ProcedureStatus IDLE = ProcedureStatus.newBuilder()
            .setState(ProcedureState.PROCEDURE_STATE_IDLE)
            .build();

    private final Tape tape;
    private final Clock solverClock;
    private final Robot real;
    private final Robot robot = new Taped();
    private final Consumer<ProcedureEvent> events;
    private @Nullable Procedure procedure;
    private OperationName name = OperationName.getDefaultInstance();

    public ProcedureCore(Robot real, Clock clock, Consumer<ProcedureEvent> events) {
        this(real, clock, clock, events);
    }

    /** A controller's solver limits its work by a clock of its own, by which a simulation can starve it. */
    @API(status = API.Status.INTERNAL)
    public ProcedureCore(Robot real, Clock clock, Clock solverClock, Consumer<ProcedureEvent> events) {
        this.events = events;
        this.real = real;
        tape = new Tape(clock);
        this.solverClock = tape.noting(solverClock);
    }

    /** Returns a core that has no robot and no clock, for {@link #replay}. */
    public static ProcedureCore forReplay() {
        return new ProcedureCore(Robot.ABSENT, () -> 0, event -> {});
    }

    /** Acts on an input. Throws IllegalStateException if it does not fit the procedure's state. */
    public ProcedureStatus apply(ProcedureInput input) {
        ProcedureEvent.Builder event = tape.begin(null).setInput(input);
        try {
            if (input.hasPrepare()) {
                event.setRulesRevision(ControlTask.RULES_REVISION);
            }
            ProcedureStatus status = act(input, ControlTask.RULES_REVISION);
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
            return event.setStatus(act(recorded.getInput(), recorded.getRulesRevision()))
                    .build();
        } catch (RuntimeException e) {
            return event.setRefusal(String.valueOf(e.getMessage())).build();
        }
    }

    private ProcedureStatus act(ProcedureInput input, int rulesRevision) {
        ProcedureStatus status = dispatch(input, rulesRevision);
        name = input.hasPrepare() ? input.getPrepare().getName() : name;
        return name.getId().isEmpty()
                ? status
                : status.toBuilder().setName(name).build();
    }

    private ProcedureStatus dispatch(ProcedureInput input, int rulesRevision) {
        return switch (input.getKindCase()) {
            case PREPARE -> {
                if (procedure != null && procedure.isUnderWay()) {
                    throw new IllegalStateException("an operation is under way; abort it first");
                }
                var next = new Procedure(input.getPrepare(), rulesRevision, robot, tape, solverClock);
                if (procedure != null) {
                    // This belongs to the last operation, so it is not on the tape of the next.
                    procedure.lease().ifPresent(real::release);
                }
                procedure = next;
                yield procedure.tick();
            }
            case TICK -> procedure == null ? IDLE : procedure.tick();
            case MEASUREMENT -> procedure == null ? IDLE : procedure.accept(input.getMeasurement());
            case ARMS -> told(listener -> listener.observe(input.getArms()));
            case TRACKING -> told(listener -> listener.observe(input.getTracking()));
            case OUTAGE -> told(listener -> listener.observe(input.getOutage()));
            case HOLD -> prepared().hold();
            case RESUME -> prepared().resume(input.getResume().getWithoutCertificate());
            case RETRACT -> prepared().retract();
            case START -> prepared().start();
            case ABORT -> prepared().abort(input.getAbort().getReason());
            case KIND_NOT_SET -> throw new IllegalArgumentException("the input is of no known kind");
        };
    }

    private ProcedureStatus told(Consumer<Procedure> news) {
        if (procedure == null) {
            return IDLE;
        }
        news.accept(procedure);
        return procedure.tick();
    }

    private Procedure prepared() {
        if (procedure == null) {
            throw new IllegalStateException("no operation has been prepared");
        }
        return procedure;
    }

    private final class Taped implements Robot {
        @Override
        public Optional<CommandReply> command(ArmTarget target) {
            return tape.call(target, CommandReply.class, () -> real.command(target));
        }

        @Override
        public Optional<RobotStatus> hold(RobotHoldRequest request) {
            return tape.call(request, RobotStatus.class, () -> real.hold(request));
        }

        @Override
        public Optional<CommandReply> resume(Lease lease) {
            return tape.call(lease, CommandReply.class, () -> real.resume(lease));
        }

        @Override
        public Optional<CommandReply> release(Lease lease) {
            return tape.call(lease, CommandReply.class, () -> real.release(lease));
        }
    }
}
