package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.Stage.Event;

class StageTest {
    private static final Set<Event> ORDERS_TO_MOVE = EnumSet.of(Event.START, Event.RESUME, Event.RETRACT);

    @Test
    void anArmThatHasBeenStoppedMovesAgainOnlyOnAnOrder() {
        for (Stage stage : Stage.values()) {
            for (Event event : Event.values()) {
                boolean setsOff = !moves(stage)
                        && stage.after(event).filter(StageTest::moves).isPresent();
                assertTrue(!setsOff || ORDERS_TO_MOVE.contains(event), stage + " on " + event);
            }
        }
    }

    @Test
    void aFaultAndAnAbortStopItWhereverItMoves() {
        for (Stage stage : Stage.values()) {
            for (Event event : EnumSet.of(Event.FAULT, Event.ABORT)) {
                assertTrue(!moves(stage.after(event).orElse(stage)), stage + " on " + event);
            }
        }
    }

    @Test
    void everyStageCanBeReachedAndTheDrillRetractedFromEachAfterTheStart() {
        assertEquals(EnumSet.allOf(Stage.class), reachableFrom(Stage.REGISTERING));
        for (Stage stage : reachableFrom(Stage.FEEDING)) {
            assertTrue(reachableFrom(stage).contains(Stage.RETRACTED), stage.name());
        }
    }

    private static boolean moves(Stage stage) {
        return stage.isSteering() || stage == Stage.RETRACTING;
    }

    private static Set<Stage> reachableFrom(Stage first) {
        Set<Stage> reached = EnumSet.of(first);
        for (int round = 0; round < Stage.values().length; round++) {
            for (Stage stage : EnumSet.copyOf(reached)) {
                EnumSet.allOf(Event.class).forEach(event -> stage.after(event).ifPresent(reached::add));
            }
        }
        return reached;
    }
}
