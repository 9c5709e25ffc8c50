package org.sonodrill.console;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Optional;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.HoldRequest;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ResumeRequest;
import org.sonodrill.v1.RetractRequest;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.StartRequest;

/** The page's buttons. The procedure decides what is allowed; this only says which buttons are worth offering. */
final class Controls {
    static final List<String> NAMES = List.of("start", "hold", "resume", "retract", "end");

    private static final long HOLD_SECONDS = 1;
    private static final long CALL_SECONDS = 10;

    private final Channels channels;
    private final boolean attended;
    private final Runnable end;
    private volatile boolean unlocked;

    Controls(Channels channels, boolean attended, Runnable end) {
        this.channels = channels;
        this.attended = attended;
        this.end = end;
    }

    void setUnlocked(boolean now) {
        unlocked = now;
    }

    List<String> offered(ProcedureStatus status) {
        if (!unlocked) {
            return List.of();
        }
        return switch (status.getState()) {
            case PROCEDURE_STATE_REGISTERING -> List.of("end");
            case PROCEDURE_STATE_READY -> List.of("start", "end");
            case PROCEDURE_STATE_APPROACH, PROCEDURE_STATE_DRILLING, PROCEDURE_STATE_RETRACT -> List.of("hold");
            case PROCEDURE_STATE_HOLD -> {
                if (!status.getHold().getLatched()) {
                    yield List.of("hold", "retract");
                }
                yield status.getHold().getObstacle().isEmpty()
                        ? List.of("resume", "retract", "end")
                        : List.of("retract", "end");
            }
            case PROCEDURE_STATE_DONE, PROCEDURE_STATE_ABORTED ->
                attended && !status.getRefused() && status.getRetraction().getState() != RETRACTION_STATE_FINISHED
                        ? List.of("retract", "end")
                        : List.of();
            default -> List.of();
        };
    }

    /** Returns why it was not done, if it was not. */
    Optional<String> press(String name) {
        if (!unlocked) {
            return Optional.of("the controls are locked, as this operation is being set up or is over");
        }
        boolean hold = name.equals("hold");
        var procedure = EstimatorMpcGrpc.newBlockingStub(channels.estimator())
                .withDeadlineAfter(hold ? HOLD_SECONDS : CALL_SECONDS, SECONDS);
        try {
            switch (name) {
                case "start" -> procedure.start(StartRequest.getDefaultInstance());
                case "hold" -> procedure.hold(HoldRequest.getDefaultInstance());
                case "resume" -> procedure.resume(ResumeRequest.getDefaultInstance());
                case "retract" -> procedure.retract(RetractRequest.getDefaultInstance());
                case "end" -> end.run();
                default -> throw new IllegalArgumentException("there is no control " + name);
            }
            return Optional.empty();
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() == Status.Code.FAILED_PRECONDITION) {
                return Optional.of(String.valueOf(e.getStatus().getDescription()));
            }
            return hold ? holdTheArm() : Optional.of("estimator-mpc does not answer, so the outcome is unknown");
        }
    }

    private Optional<String> holdTheArm() {
        try {
            var unused = RobotGatewayGrpc.newBlockingStub(channels.robot())
                    .withDeadlineAfter(HOLD_SECONDS, SECONDS)
                    .hold(RobotHoldRequest.newBuilder()
                            .setReason("held by the operator")
                            .build());
            return Optional.empty();
        } catch (StatusRuntimeException e) {
            return Optional.of("neither estimator-mpc nor robot-gateway answers. Use the robot's emergency stop");
        }
    }
}
