package org.sonodrill.estimator;

import java.util.Map;
import java.util.Optional;

/** The procedure's states, and every transition between them. An event that a row does not list changes nothing. */
enum Stage {
    /** Nothing has moved. It shows as ready while a start would be accepted. */
    REGISTERING,
    REFUSED,
    /** The probe moves, and the drill does not. */
    SWEEPING,
    SWEEP_HELD,
    FEEDING,
    /** Frames are missing. The feed goes on by itself. */
    PAUSED,
    /** Latched, with the drill following the bone. */
    HELD,
    /** Latched, with no target sent: the arm yields. */
    HELD_BLIND,
    /** The hole is finished, and the drill follows the bone. */
    DONE,
    DONE_BLIND,
    ABORTED,
    RETRACTING,
    RETRACTION_STOPPED,
    RETRACTED;

    enum Event {
        SWEEP,
        START,
        /** No good frame has come for a few periods. */
        PAUSE,
        /** The arm has accepted a target that was free to advance. */
        FEED,
        /** The operator or a failing solver stops the feed, while nothing is wrong with the frames or the arms. */
        HOLD,
        FAULT,
        RESUME,
        GOAL,
        ABORT,
        RETRACT,
        /** The drill is back at the height at which it started. */
        OUT
    }

    Optional<Stage> after(Event event) {
        return Optional.ofNullable(transitions().get(event));
    }

    // spotless:off
    private Map<Event, Stage> transitions() {
        return switch (this) {
            case REGISTERING -> Map.of(
                    Event.SWEEP,   SWEEPING,
                    Event.START,   FEEDING,
                    Event.ABORT,   REFUSED);
            case SWEEPING -> Map.of(
                    Event.START,   FEEDING,
                    Event.HOLD,    SWEEP_HELD,
                    Event.ABORT,   REFUSED);
            case SWEEP_HELD -> Map.of(
                    Event.RESUME,  SWEEPING,
                    Event.ABORT,   REFUSED);
            case FEEDING -> Map.of(
                    Event.PAUSE,   PAUSED,
                    Event.HOLD,    HELD,
                    Event.FAULT,   HELD_BLIND,
                    Event.GOAL,    DONE,
                    Event.ABORT,   ABORTED);
            case PAUSED -> Map.of(
                    Event.FEED,    FEEDING,
                    Event.HOLD,    HELD,
                    Event.FAULT,   HELD_BLIND,
                    Event.ABORT,   ABORTED,
                    Event.RETRACT, RETRACTING);
            case HELD -> Map.of(
                    Event.RESUME,  FEEDING,
                    Event.FAULT,   HELD_BLIND,
                    Event.ABORT,   ABORTED,
                    Event.RETRACT, RETRACTING);
            case HELD_BLIND -> Map.of(
                    Event.RESUME,  FEEDING,
                    Event.ABORT,   ABORTED,
                    Event.RETRACT, RETRACTING);
            case DONE -> Map.of(
                    Event.FAULT,   DONE_BLIND,
                    Event.ABORT,   DONE_BLIND,
                    Event.RETRACT, RETRACTING);
            case DONE_BLIND, ABORTED -> Map.of(
                    Event.RETRACT, RETRACTING);
            case RETRACTING -> Map.of(
                    Event.OUT,     RETRACTED,
                    Event.HOLD,    RETRACTION_STOPPED,
                    Event.FAULT,   RETRACTION_STOPPED,
                    Event.ABORT,   RETRACTION_STOPPED);
            case RETRACTION_STOPPED -> Map.of(
                    Event.RESUME,  RETRACTING,
                    Event.RETRACT, RETRACTING);
            case REFUSED, RETRACTED -> Map.of();
        };
    }
    // spotless:on

    boolean isSweep() {
        return this == SWEEPING || this == SWEEP_HELD;
    }

    /** Says whether the goal is still to be reached. */
    boolean isOnTheWayIn() {
        return this == FEEDING || this == PAUSED || this == HELD || this == HELD_BLIND;
    }

    /** Says whether good frames lead to the controller's targets, on the way in or at its end. */
    boolean isSteering() {
        return this == FEEDING || this == PAUSED || this == HELD || this == DONE;
    }
}
