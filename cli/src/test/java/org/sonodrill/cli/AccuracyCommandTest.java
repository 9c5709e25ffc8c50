package org.sonodrill.cli;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccuracyCommandTest {
    @Test
    void badInputGetsOneMessageBeforeAnyWork(@TempDir Path empty) {
        assertRefused("nothing to measure", "accuracy");
        assertRefused("surface-fit, maximum-overlap", "accuracy", "--generated=1", "--registration=icp");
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
        Invocation.of((Object[]) arguments).isBadInput(words);
    }
}
