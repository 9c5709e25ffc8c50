package org.sonodrill.simulator.patient;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.testkit.SharedData;

class BreathingTest {
    private static final double RANGE = 0.002;

    @TempDir
    Path folder;

    @Test
    void generatedBreathingHasItsRangeAndNeverJumps() {
        Breathing breathing = Breathing.generated(RANGE, 3);

        assertEquals(RANGE, rangeOf(breathing, 600), 0.05 * RANGE);
        for (int ms = 0; ms < 700_000; ms += 7) {
            double speed = Math.abs(breathing.liftMetres(ms / 1e3 + 1e-3) - breathing.liftMetres(ms / 1e3)) / 1e-3;
            assertTrue(speed < 0.004, speed + " m/s at " + ms + " ms");
        }
        assertNotEquals(breathing.liftMetres(1), Breathing.generated(RANGE, 4).liftMetres(1));
    }

    @Test
    void everyRecordedTraceIsScaledToTheRange() throws IOException {
        try (var files = Files.list(SharedData.path("data/motion"))) {
            var traces = files.toList();
            assertEquals(18, traces.size());
            for (Path file : traces) {
                Breathing breathing = BreathingFile.read(file, RANGE);
                String[] parts = file.getFileName().toString().split("-", -1);
                int seconds = Integer.parseInt(parts[parts.length - 2]);
                assertEquals(RANGE, rangeOf(breathing, seconds), 0.05 * RANGE, file.toString());
                // A row of zeros taken for a position would be a jump of some hundred breaths.
                for (int n = 0; n < 20 * seconds; n++) {
                    assertTrue(Math.abs(breathing.liftMetres(n / 10.0)) < 2 * RANGE, file + " at " + n);
                }
            }
        }
    }

    @Test
    void aTraceReadsTheSameHoweverItWasSaved() throws IOException {
        Breathing clean = read("time_s,z_mm\n" + rows(n -> n / 10.0 + "," + wave(n)));
        Path saved = folder.resolve("excel.csv");
        Files.writeString(
                saved,
                ("Patient 7\n\nTimestamp;Z (mm)\n" + rows(n -> (n == 50 ? 999_999 : n * 100) + ";" + wave(n)))
                        .replace('.', ',')
                        .replace("\n", "\r\n"),
                UTF_16);

        Breathing untidy = BreathingFile.read(saved, RANGE);

        for (int n = 0; n < 290; n++) {
            assertEquals(clean.liftMetres(n / 10.0), untidy.liftMetres(n / 10.0), 0.02 * RANGE);
        }
    }

    @Test
    void saysWhyATableIsNoTrace() {
        assertRefused("time_s or time_ms", "when,z\n" + rows(n -> n + "," + wave(n)));
        assertRefused("x, y or z", "time_s,height\n" + rows(n -> n + "," + wave(n)));
        assertRefused("unit of 'time' is unclear", "time,z\n" + rows(n -> n + "," + wave(n)));
        assertRefused("does not move", "time_s,z\n" + rows(n -> n + ",4"));
        assertRefused("one recording", "time_s,z\n" + rows(n -> n % 100 + "," + wave(n)));
        assertRefused("5 s", "time_ms,z\n" + rows(n -> n + "," + wave(n)));
    }

    private void assertRefused(String cause, String text) {
        String message = assertThrows(BadInputException.class, () -> read(text)).getMessage();
        assertTrue(message.contains(cause) && message.contains("trace.csv"), message);
    }

    private Breathing read(String text) throws IOException {
        return BreathingFile.read(Files.writeString(folder.resolve("trace.csv"), text), RANGE);
    }

    private static String rows(IntFunction<String> row) {
        return IntStream.range(0, 300).mapToObj(row).collect(Collectors.joining("\n"));
    }

    private static double wave(int n) {
        return Math.round(1000 * (60 + 9 * Math.sin(n / 7.0))) / 1000.0;
    }

    private static double rangeOf(Breathing breathing, int seconds) {
        double[] lifts = IntStream.range(0, 10 * seconds)
                .mapToDouble(n -> breathing.liftMetres(n / 10.0))
                .sorted()
                .toArray();
        return lifts[lifts.length * 39 / 40] - lifts[lifts.length / 40];
    }
}
