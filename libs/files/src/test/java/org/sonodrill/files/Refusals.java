package org.sonodrill.files;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.function.Executable;

final class Refusals {
    private static final int ROUNDS = Integer.getInteger("sonodrill.rounds", 200);
    private static final String KEYS = "\"';,.:#\t\n -[]{}&*!|0e\u0000\u2212";

    private Refusals() {}

    static void assertRefused(String cause, Executable reading) {
        String message = assertThrows(BadInputException.class, reading).getMessage();
        assertTrue(message.contains(cause), message);
    }

    /** Mistypes a file in seeded ways. It must be read, or refused by name. */
    static void assertSurvivesTypos(Path file, String sound, Consumer<Path> reader) throws IOException {
        reader.accept(Files.writeString(file, sound));
        int refused = 0;
        for (int seed = 0; seed < ROUNDS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            StringBuilder text = new StringBuilder(sound);
            for (int typos = 1 + random.nextInt(3); typos > 0; typos--) {
                int at = random.nextInt(text.length());
                int lost = random.nextInt(10) == 0 ? random.nextInt(100) : random.nextInt(3);
                text.replace(at, at + lost, String.valueOf(KEYS.charAt(random.nextInt(KEYS.length()))));
            }
            try {
                reader.accept(Files.writeString(file, text));
            } catch (BadInputException e) {
                assertTrue(e.getMessage().startsWith(file + ": "), e::getMessage);
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError(text.toString(), e);
            }
        }
        assertTrue(refused > 0 && refused < ROUNDS, refused + " were refused");
    }
}
