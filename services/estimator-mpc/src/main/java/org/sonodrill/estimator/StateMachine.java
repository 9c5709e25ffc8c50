package org.sonodrill.estimator;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sonodrill.estimator.Stage.Event;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TimelineEntry;
import org.sonodrill.v1.TimelineEntry.Kind;

/** The {@link Stage} that one operation is in, and the timeline of how it came there. */
final class StateMachine {
    /** Every status carries the timeline, and a poor link can pause the feed many times. */
    private static final int MAX_LISTED_PAUSES = 20;

    private final ProcedureClock clock;
    private final double screwLengthMetres;
    private final List<TimelineEntry> timeline = new ArrayList<>();
    private Stage stage = Stage.REGISTERING;
    private int pauses;
    private double depthMetres;

    StateMachine(ProcedureClock clock, double screwLengthMetres) {
        this.screwLengthMetres = screwLengthMetres;
        this.clock = clock;
    }

    Stage stage() {
        return stage;
    }

    boolean is(Stage other) {
        return stage == other;
    }

    boolean accepts(Event event) {
        return stage.after(event).isPresent();
    }

    /** Takes the transition, and says whether there was one. */
    boolean fire(Event event, Trouble why) {
        Optional<Stage> next = stage.after(event);
        if (next.isEmpty()) {
            return false;
        }
        stage = next.get();
        pauses += event == Event.PAUSE ? 1 : 0;
        if (pauses <= MAX_LISTED_PAUSES || (event != Event.PAUSE && event != Event.FEED)) {
            note(kindOf(event), why);
        }
        return true;
    }

    boolean fire(Event event) {
        return fire(event, Trouble.NONE);
    }

    /** Adds to the timeline what is no transition. */
    void note(Kind kind, Trouble why) {
        // A breath widens the bound frame by frame, and only the last of such a run is of interest.
        if (kind == Kind.KIND_BOUND_WIDENED && timeline.get(timeline.size() - 1).getKind() == kind) {
            timeline.remove(timeline.size() - 1);
        }
        timeline.add(TimelineEntry.newBuilder()
                .setKind(kind)
                .setTimeNs(clock.lastNanos())
                .setDepthM(depthMetres)
                .setReason(why.words())
                .setReasonKind(why.kind())
                .setHoldCause(why.cause())
                .build());
    }

    /** Returns how far the tip is past the planned entry, as last measured. */
    double depthMetres() {
        return depthMetres;
    }

    /** Takes the tip's x in the screw frame. */
    void onDepth(double xMetres) {
        depthMetres = xMetres + screwLengthMetres;
    }

    void describe(ProcedureStatus.Builder status) {
        status.addAllTimeline(timeline);
        if (stage != Stage.REGISTERING && stage != Stage.REFUSED && !stage.isSweep()) {
            status.setDepthM(depthMetres);
        }
    }

    private Kind kindOf(Event event) {
        return switch (stage) {
            case FEEDING ->
                event == Event.START
                        ? Kind.KIND_STARTED
                        : event == Event.RESUME ? Kind.KIND_RESUMED : Kind.KIND_PAUSE_ENDED;
            case SWEEPING -> event == Event.SWEEP ? Kind.KIND_SWEEP_STARTED : Kind.KIND_RESUMED;
            case PAUSED -> Kind.KIND_PAUSED;
            case SWEEP_HELD, HELD, HELD_BLIND, DONE_BLIND -> Kind.KIND_HELD;
            case DONE -> Kind.KIND_GOAL_REACHED;
            case REFUSED, ABORTED -> Kind.KIND_ABORTED;
            case RETRACTING -> Kind.KIND_RETRACTING;
            case RETRACTION_STOPPED -> Kind.KIND_RETRACTION_STOPPED;
            case RETRACTED -> Kind.KIND_RETRACTED;
            case REGISTERING -> throw new AssertionError("nothing leads back to the start");
        };
    }
}
