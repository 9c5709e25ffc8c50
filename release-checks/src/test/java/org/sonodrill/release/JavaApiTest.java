package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.release.Modules.Artefact;

class JavaApiTest {
    private static final JavaApi RELEASED = new JavaApi(Release.FOLDER.resolve(Snapshot.API));

    @TempDir
    Path scratch;

    @Test
    void programsWrittenAgainstTheReleaseStillLinkAndCompile() throws IOException {
        JavaApi now = JavaApi.write(Modules.ofThisTree(), scratch.resolve("now.jar"));

        assertTrue(RELEASED.publicTypes().containsKey("org.sonodrill.geometry.Pose"));
        Release.assertNone(RELEASED.brokenBy(now));
    }

    @Test
    void everyArtefactIsStillBuiltAndBringsItsClasses() throws IOException {
        Modules modules = Modules.ofThisTree();

        Release.assertNone(Release.lost(Snapshot.ARTEFACTS, modules.byName().keySet()));
        Release.assertNone(RELEASED.strandedIn(modules, JavaApi.write(modules, scratch.resolve("now.jar"))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            public class A { public void f() {} }      | public class A { }                          | METHOD_REMOVED
            public class A { public void f(int x) {} } | public class A { public void f(long x) {} } | METHOD_REMOVED
            public class A { public int x; }           | public class A { int x; }                   | FIELD_REMOVED
            public class A { }                         | class A { }                                 | CLASS_NO_LONGER_PUBLIC
            public class A { }                         | class B { }                                 | CLASS_REMOVED
            public record A(int x) { }                 | public record A(int x, int y) { }           | CONSTRUCTOR_REMOVED
            public interface A { }                     | public interface A { void f(); }            | METHOD_ADDED_TO_INTERFACE
            public interface A { }                     | public interface A { default void f() {} }  |
            public class A { void f() {} }             | public class A { public void g() {} }       |
            class A { public static class B { } }      | class A { }                                 |
            """)
    void tellsABreakFromGrowth(String before, String after, String expected) throws IOException {
        JavaApi old = JavaApi.write(new Modules(Map.of("a", compile(before))), scratch.resolve("old.jar"));
        JavaApi now = JavaApi.write(new Modules(Map.of("b", compile(after))), scratch.resolve("now.jar"));

        List<String> breaks = old.brokenBy(now);

        assertTrue(expected == null ? breaks.isEmpty() : breaks.toString().contains(expected), breaks.toString());
    }

    @Test
    void aClassMayMoveOnlyToWhereItsOldArtefactBringsIt() throws IOException {
        Artefact home = compile("public class A { }");
        JavaApi old = JavaApi.write(new Modules(Map.of("a", home)), scratch.resolve("old.jar"));
        var linked = new Modules(Map.of("a", new Artefact(List.of("b"), List.of()), "b", home));
        var apart = new Modules(Map.of("a", new Artefact(List.of(), List.of()), "b", home));
        JavaApi now = JavaApi.write(linked, scratch.resolve("now.jar"));

        assertEquals(List.of(), old.strandedIn(linked, now));
        assertEquals(List.of("a does not bring b, which holds A"), old.strandedIn(apart, now));
    }

    private Artefact compile(String source) throws IOException {
        Path folder = Files.createTempDirectory(scratch, "module");
        Path file = Files.writeString(folder.resolve("A.java"), source);
        assertEquals(
                0,
                ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", folder.toString(), file.toString()));
        try (Stream<Path> files = Files.list(folder)) {
            return new Artefact(
                    List.of(), files.filter(made -> !made.equals(file)).toList());
        }
    }
}
