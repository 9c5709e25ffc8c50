package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class StopSignalsTest {
    private static final int ENDED_BY_SIGTERM = 143;

    @Test
    void theFirstSignalAsksToStopAndTheSecondEndsTheProcess() throws Exception {
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Stubborn.class.getName())
                .start();
        try (BufferedReader out = child.inputReader()) {
            assertEquals("listening", out.readLine());

            child.toHandle().destroy();
            assertEquals("the process was told to end", out.readLine());

            child.toHandle().destroy();
            assertEquals(ENDED_BY_SIGTERM, child.waitFor());
        } finally {
            child.destroyForcibly();
        }
    }

    static final class Stubborn {
        private Stubborn() {}

        public static void main(String[] args) throws InterruptedException {
            Consumer<String> report = System.out::println;
            try (var unused = new StopSignals(report)) {
                System.out.println("listening");
                Thread.sleep(120_000);
            }
        }
    }
}
