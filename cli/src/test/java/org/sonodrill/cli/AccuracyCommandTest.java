package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccuracyCommandTest {
    @Test
    void badInputGetsOneMessageBeforeAnyWork(@TempDir Path empty) {
        assertRefused("nothing to measure", "accuracy");
        assertRefused("out of range", "accuracy", "--generated=-1");
        assertRefused("has no folder 'anatomy'", "accuracy", "--data", empty.toString());
        assertRefused(empty.toString(), "accuracy", "--generated=1", empty.toString());
        assertRefused(
                "none.onnx",
                "accuracy",
                "--generated=1",
                "--model",
                empty.resolve("none.onnx").toString());
    }

    private static void assertRefused(String words, String... arguments) {
        var messages = new StringWriter();
        assertEquals(
                Main.BAD_INPUT,
                Main.commandLine().setErr(new PrintWriter(messages)).execute(arguments));
        assertTrue(messages.toString().contains(words), messages.toString());
        assertEquals(1, messages.toString().lines().count(), messages.toString());
    }
}
