package org.sonodrill.simulator.fault;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.files.BadInputException;

class FaultTest {
    private static final long SECOND = 1_000_000_000;

    @Test
    void everyFaultIsReadAsItIsWritten() {
        for (FaultKind kind : FaultKind.values()) {
            for (String times : List.of("@0", "@12.5", "@3+0.25")) {
                assertEquals(kind + times, Fault.parse(kind + times).toString());
            }
        }
    }

    @Test
    void anUnknownNameListsTheKnown() {
        var refusal = assertThrows(BadInputException.class, () -> Fault.parse("marker-lost@3"));

        assertTrue(String.valueOf(refusal.getMessage()).contains("marker-hidden, pose-frozen, probe-liftoff"));
    }

    @Test
    void aTimeThatIsNoneIsRefused() {
        for (String times : List.of("", "@", "@-1", "@NaN", "@1e3", "@3+", "@3+0", "@3s", "@1@2", "@1,5")) {
            assertThrows(BadInputException.class, () -> Fault.parse("fri-loss" + times), times);
        }
    }

    @Test
    void theSecondsCountFromTheFirstBeginning() {
        var schedule = new FaultSchedule(List.of(Fault.parse("fri-loss@2+1"), Fault.parse("patient-jump@0")));
        assertFalse(schedule.isPresent(FaultKind.PATIENT_JUMP, 100 * SECOND));

        schedule.begin(100 * SECOND);
        schedule.begin(101 * SECOND);

        assertFalse(schedule.isPresent(FaultKind.FRI_LOSS, 102 * SECOND - 1));
        assertTrue(schedule.isPresent(FaultKind.FRI_LOSS, 102 * SECOND));
        assertFalse(schedule.isPresent(FaultKind.FRI_LOSS, 103 * SECOND));
        assertEquals(0.5, schedule.strength(FaultKind.PATIENT_JUMP, 100 * SECOND + 25_000_000), 1e-9);
        assertEquals(1, schedule.strength(FaultKind.PATIENT_JUMP, 999 * SECOND));
    }
}
