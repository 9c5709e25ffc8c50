package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.plugins.Plugins;

class PluginsOptionTest {
    @TempDir
    Path folder;

    @AfterEach
    void forget() {
        Plugins.use(List.of());
    }

    @Test
    void takesJarsBeforeAndAfterEachCommandAndHandsThemOn() throws IOException {
        List<Path> jars = List.of(jar("a"), jar("b"), jar("c"), jar("d"));

        Invocation.of(
                        "--plugins",
                        jars.get(0),
                        "campaign",
                        "kills",
                        "--plugins",
                        jars.get(1) + "," + jars.get(2),
                        "--plugins",
                        jars.get(3),
                        "--help")
                .done();

        assertEquals(jars, Plugins.jars());
        assertTrue(CampaignCommand.serveCommand(1)
                .containsAll(jars.stream().map(jar -> "--plugins=" + jar).toList()));
    }

    @Test
    void theOptionReplacesTheEnvironment() throws IOException {
        List<Path> jars = List.of(jar("a"), jar("b"));
        Map<String, String> environment = Map.of("SONODRILL_PLUGINS", jars.get(0) + "," + jars.get(1));

        Invocation.in(environment, "drill", "--help").done();
        assertEquals(jars, Plugins.jars());

        Invocation.in(environment, "drill", "--help", "--plugins", jars.get(1)).done();
        assertEquals(jars.subList(1, 2), Plugins.jars());
    }

    @Test
    void aMissingJarIsBadInputBeforeAnythingRuns() {
        Invocation.of("inspect", "absent.nii", "--plugins", "absent.jar").isBadInput("absent.jar", "does not exist");
        Invocation.in(Map.of("SONODRILL_PLUGINS", "absent.jar"), "inspect", "absent.nii")
                .isBadInput("SONODRILL_PLUGINS", "absent.jar");
    }

    private Path jar(String name) throws IOException {
        Path jar = folder.resolve(name + ".jar");
        try (var out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry(name));
        }
        return jar;
    }
}
