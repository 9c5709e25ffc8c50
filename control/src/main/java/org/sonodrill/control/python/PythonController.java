package org.sonodrill.control.python;

import static org.sonodrill.messages.Messages.message;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.RecordedClock;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.plugins.PoseJson;
import org.sonodrill.plugins.PythonFailure;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.plugins.Worker;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.CorridorSection;

/**
 * Asks Python once a frame. Lateness is judged by the solver's clock, which in lock-step stands still during a step, so
 * that only the interpreter's timeout ends a wait there.
 */
final class PythonController implements DrillController {
    /** Of a frame's deadline, so much is left for the call to robot-gateway. */
    private static final Duration RESERVE = Duration.ofMillis(30);

    private static final Duration POLL = Duration.ofMillis(5);
    private static final byte[] NO_BYTES = {};

    private final PythonFile file;
    private final Worker worker;
    private final ControlTask task;
    private final Clock solverClock;
    private final long firstNanos;

    /** The call that Python still owes an answer to. It gets no new frame until it has given one. */
    private Worker.@Nullable Call owed;

    private DrillState target;

    PythonController(PythonFile file, Worker worker, ControlTask task, Observation first, Clock solverClock) {
        this.file = file;
        this.worker = worker;
        this.task = task;
        this.solverClock = solverClock;
        firstNanos = first.acquiredNanos();
        target = first.state();
        owed = worker.send(startRequest(first), NO_BYTES);
    }

    /** Throws PythonFailure, from then on, once Python has died, hung or answered nonsense. */
    @Override
    public Decision step(Observation seen, Order order) {
        long deadline = solverClock.nowNanos() + budgetNanos(seen);
        try {
            if (owed != null && replyBy(owed, deadline).isEmpty()) {
                return waiting(seen);
            }
            owed = worker.send(stepRequest(seen, order), NO_BYTES);
            Optional<JsonNode> reply = replyBy(owed, deadline);
            if (reply.isEmpty()) {
                return waiting(seen);
            }
            owed = null;
            return decision(reply.get(), seen);
        } catch (PythonFailure e) {
            if (e.wasRaised()) {
                return new Decision.Stop(e.toString());
            }
            throw e;
        }
    }

    /** A target that comes later than half a period would let the arm run out of motion. */
    private long budgetNanos(Observation seen) {
        long expiry =
                seen.acquiredNanos() + Math.round(1e9 * task.latencySeconds()) + Timings.DEADLINE_MARGIN.toNanos();
        return Math.min(task.periodNanos() / 2, expiry - RESERVE.toNanos() - seen.nowNanos());
    }

    /** One recorded reading decides, so a replay finds the same answers late. */
    private Optional<JsonNode> replyBy(Worker.Call call, long deadline) {
        Clock watched = RecordedClock.sourceOf(solverClock);
        boolean ended = false;
        while (!ended && watched.nowNanos() < deadline) {
            ended = call.awaitEnd(POLL.toNanos());
        }
        return solverClock.nowNanos() < deadline && ended ? Optional.of(file.replyTo(call)) : Optional.empty();
    }

    /** A fallback moves the drill no further, with the shield or without. */
    private Decision waiting(Observation seen) {
        ControlStep step = described(seen).setFallback(true).build();
        return Decision.Move.to(seen.state(), seen.trackerFromScrew(), phaseOf(target), step);
    }

    private Decision decision(JsonNode reply, Observation seen) {
        if (reply.has("stop")) {
            return new Decision.Stop(
                    file.name() + " has stopped: " + reply.get("stop").asText());
        }
        ControlStep step = described(seen).build();
        target = DrillState.of(IntStream.range(0, 5)
                .mapToDouble(n -> reply.path("target").path(n).asDouble(Double.NaN))
                .toArray());
        Phase phase = reply.path("done").asBoolean() ? Phase.AT_GOAL : phaseOf(target);
        return Decision.Move.to(target, seen.trackerFromScrew(), phase, step);
    }

    private Phase phaseOf(DrillState state) {
        return state.tip().x() >= -task.screwLengthMetres() ? Phase.IN_BONE : Phase.APPROACH;
    }

    private ControlStep.Builder described(Observation seen) {
        return ControlStep.newBuilder()
                .setMeasurement(message(seen.state()))
                .setEstimate(message(seen.state()))
                .setNominal(message(target));
    }

    private ObjectNode startRequest(Observation first) {
        List<CorridorSection> sections = task.corridor().getSectionsList();
        ObjectNode request = Json.object()
                .put("call", "start")
                .put("screw_length_m", task.screwLengthMetres())
                .put("period_s", task.periodSeconds())
                .put("latency_s", task.latencySeconds());
        request.set("first_state", Json.tree(first.state().toArray()));
        request.set(
                "corridor_x_m",
                Json.tree(sections.stream().map(CorridorSection::getXM).toList()));
        return request.set(
                "corridor_offsets_m",
                Json.tree(sections.stream()
                        .map(CorridorSection::getGradeAOffsetsMList)
                        .toList()));
    }

    private ObjectNode stepRequest(Observation seen, Order order) {
        ObjectNode request = Json.object()
                .put("call", "step")
                .put("time_s", (double) (seen.acquiredNanos() - firstNanos) / 1e9)
                .put("force_n", seen.forceNewtons())
                .put("may_feed", order == Order.FEED);
        request.set("state", Json.tree(seen.state().toArray()));
        return request.set("tracker_from_screw", PoseJson.of(seen.trackerFromScrew()));
    }
}
