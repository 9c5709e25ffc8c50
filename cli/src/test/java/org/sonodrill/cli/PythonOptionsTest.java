package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is refused before any Python code runs. */
class PythonOptionsTest {
    @TempDir
    Path folder;

    private Path mine;
    private Path out;

    @BeforeEach
    void writeAFile() throws IOException {
        mine = Files.writeString(folder.resolve("mine.py"), "pass\n");
        out = folder.resolve("out");
    }

    @Test
    void aStudyStartsNoInterpreterWithoutLeave() throws IOException {
        Path python = script("touch \"$0.ran\"");
        Path study = Files.writeString(folder.resolve("study.yaml"), """
                cases: [{generated: 1, level: L3, side: left}]
                controllers: ["mine.py:Mine"]
                registration: mine.py
                seeds: {first: 1, count: 1}
                """);
        String[] options = {"study", study + "", "--detector=classical", "--python=" + python, "--out=" + out};

        Invocation.of((Object[]) options).isBadInput("study.yaml", "mine.py:Mine, mine.py", "--allow-code");

        assertFalse(Files.exists(folder.resolve("python.ran")));
        assertFalse(Files.exists(out));
    }

    @Test
    void theShieldStaysWhereARealArmMayMove() throws IOException {
        Path plan = DemoCase.storeIn(folder);

        Invocation.of("drill", plan, "--controller", mine, "--no-shield", "--rig", "no-such-rig.yaml", "--out", out)
                .isBadInput("--no-shield", "--rig");
        Invocation.of("drill", plan, "--controller", mine, "--no-shield", "--services", "--out", out)
                .isBadInput("--no-shield", "--services");
        Invocation.of("drill", plan, "--no-shield", "--out", out).isBadInput("--no-shield", "Python file");
    }

    @Test
    void aMissingFileOrInterpreterIsNamedWithItsMend() {
        Invocation.of("accuracy", "--registration", folder.resolve("gone.py")).isBadInput("gone.py", "does not exist");
        Invocation.of("accuracy", "--registration", mine, "--python", folder.resolve("gone"))
                .isBadInput("cannot be run", "--python");
        Invocation.of("accuracy", "--registration", mine, "--python-timeout=0").isBadInput("--python-timeout");
    }

    @Test
    void soIsAMissingPackage() throws IOException, InterruptedException {
        assumeTrue(new ProcessBuilder("sh", "-c", "command -v python3").start().waitFor() == 0, "needs python3");
        // Without its site folder and its variables, Python finds no package.
        Path bare = script("exec python3 -S -I \"$@\"");

        Invocation.of("accuracy", "--registration", mine, "--python", bare)
                .isBadInput("No module named 'sonodrill'", "pip install");
    }

    private Path script(String line) throws IOException {
        Path file = Files.writeString(folder.resolve("python"), "#!/bin/sh\n" + line + "\n");
        assertTrue(file.toFile().setExecutable(true));
        return file;
    }
}
