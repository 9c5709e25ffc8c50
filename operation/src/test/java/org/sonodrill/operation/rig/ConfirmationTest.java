package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.StringReader;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.ManualClock;

@Timeout(60)
class ConfirmationTest {
    private final ManualClock clock = new ManualClock();

    @Test
    void aScriptsLinesAnswerInTurnAndItsEndRefuses() throws InterruptedException {
        var script = new Confirmation(new StringReader("\ufeffLeft-l2\r\n START \n"), false, prompt -> {}, clock);

        assertEquals("", outcome(script.ask("the level", "", "L2 left")));
        assertEquals("", outcome(script.ask("the start", "", "start")));
        assertEquals(
                "the operator did not confirm more: the input has ended", outcome(script.ask("more", "", "start")));
    }

    @Test
    void onlyTheVeryAnswerConfirms() throws InterruptedException {
        for (String typed : List.of("", "y", "yes", "L2", "L2 right", "L3 left", "not L2 left", "L2 left?")) {
            var operator = new Confirmation(new StringReader(typed + "\nL2 left\n"), false, prompt -> {}, clock);

            assertTrue(outcome(operator.ask("the level", "", "L2 left")).contains("was not 'L2 left'"), typed);
        }
    }

    @Test
    void atATerminalNeitherAnEarlyNorALateAnswerCounts() throws IOException, InterruptedException {
        try (var keys = new PipedWriter()) {
            var operator = new Confirmation(new PipedReader(keys), true, prompt -> {}, clock);
            keys.write("start\n");
            Confirmation.Question question = operator.ask("the start", "", "start");
            Thread.sleep(100);
            assertFalse(question.isConfirmed());

            clock.advance(Duration.ofSeconds(121));
            keys.write("start\n");
            keys.flush();
            assertTrue(outcome(question).contains("no answer came"));
        }
    }

    private static String outcome(Confirmation.Question question) throws InterruptedException {
        while (!question.isConfirmed() && question.refusal().isEmpty()) {
            Thread.sleep(2);
        }
        return question.refusal().orElse("");
    }
}
