package org.sonodrill.plugins;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;

class PluginsTest {
    @TempDir
    Path folder;

    @AfterEach
    void forget() {
        Plugins.use(List.of());
    }

    @Test
    void findsAProviderThatOnlyItsJarHolds() throws IOException {
        Path jar = jar("First", "first");
        assertEquals(List.of(), names());

        Plugins.use(List.of(jar));

        assertEquals(
                "First",
                Plugins.named(Provider.class, "first").orElseThrow().getClass().getName());
        assertTrue(Plugins.named(Provider.class, "other").isEmpty());
        Plugins.use(List.of());
        assertEquals(List.of(), names());
    }

    @Test
    void aFolderStandsForItsJarsAndACopyCountsOnce() throws IOException {
        Path second = jar("Second", "second");
        Path first = jar("First", "first");
        Path copy = Files.copy(first, folder.resolve("copy.jar"));

        Plugins.use(List.of(first.getParent(), copy));

        assertEquals(List.of("first", "second"), names());
        assertEquals(List.of(first, second), Plugins.jars());
        List<String> digests = Plugins.digests();
        Plugins.use(List.of(second, copy));
        assertEquals(digests, Plugins.digests());
        assertEquals(2, Set.copyOf(digests).size());
    }

    @Test
    void refusesTwoProvidersOfOneNameAndANameThatCannotBeTyped() throws IOException {
        Plugins.use(List.of(jar("First", "same"), jar("Second", "same")));
        assertRefused("Both First and Second", PluginsTest::names);

        Plugins.use(List.of(jar("Third", "My Method")));
        assertRefused("calls itself 'My Method'", PluginsTest::names);
    }

    @Test
    void namesAJarWhoseProviderIsMissingOrDamaged() throws IOException {
        Plugins.use(List.of(pack("Absent", "Other.class", new byte[0])));
        assertRefused("Absent.jar", PluginsTest::names);

        Plugins.use(List.of(pack("Damaged", "Damaged.class", new byte[] {1, 2, 3})));
        assertRefused("Damaged.jar", PluginsTest::names);
    }

    @Test
    void refusesWhatIsNoJarAndKeepsTheEarlierOnes() throws IOException {
        Plugins.use(List.of(jar("First", "first")));
        Path text = Files.writeString(folder.resolve("text.jar"), "text");
        Path empty = Files.createDirectory(folder.resolve("empty"));

        assertRefused("does not exist", () -> Plugins.use(List.of(folder.resolve("absent.jar"))));
        assertRefused("cannot be read as a jar", () -> Plugins.use(List.of(text)));
        assertRefused("holds no jar", () -> Plugins.use(List.of(empty)));

        assertEquals(List.of("first"), names());
    }

    private static void assertRefused(String words, Runnable action) {
        String message = assertThrows(BadInputException.class, action::run).getMessage();
        assertTrue(message.contains(words), message);
    }

    private static List<String> names() {
        return Plugins.all(Provider.class).stream().map(Provider::name).toList();
    }

    private Path jar(String type, String name) throws IOException {
        Path source = Files.writeString(
                folder.resolve(type + ".java"),
                "public class %s implements %s { public String name() { return \"%s\"; } }"
                        .formatted(type, Provider.class.getName(), name));
        String classPath = System.getProperty("java.class.path");
        assertEquals(
                0,
                ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()));
        return pack(type, type + ".class", Files.readAllBytes(folder.resolve(type + ".class")));
    }

    private Path pack(String type, String entry, byte[] content) throws IOException {
        Path jar = Files.createDirectories(folder.resolve("jars")).resolve(type + ".jar");
        try (var out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry(entry));
            out.write(content);
            out.putNextEntry(new JarEntry("META-INF/services/" + Provider.class.getName()));
            out.write(type.getBytes(StandardCharsets.UTF_8));
        }
        return jar;
    }
}
