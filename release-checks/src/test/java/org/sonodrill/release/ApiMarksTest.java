package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Pose;
import org.sonodrill.plugins.Provider;

/** Whoever makes a type public says whether outsiders may rely on it. */
class ApiMarksTest {
    @Test
    void everyPublicTypeIsMarkedByItselfOrItsPackage() throws IOException, ClassNotFoundException {
        List<Class<?>> types = new ArrayList<>();
        for (var artefact : Modules.ofThisTree().byName().values()) {
            for (Path file : artefact.classFiles()) {
                if (hasOwnSource(file)) {
                    types.add(Class.forName(
                            JavaApi.read(file).getName(), false, getClass().getClassLoader()));
                }
            }
        }

        assertTrue(types.contains(Pose.class));
        Release.assertNone(types.stream()
                .filter(type -> Modifier.isPublic(type.getModifiers()) && !isMarked(type))
                .map(type -> type.getName() + " has no @API, and neither has its package")
                .toList());
    }

    @Test
    void tellsMarkedFromUnmarked() {
        assertTrue(isMarked(Provider.class) && isMarked(Pose.class));
        assertFalse(isMarked(Snapshot.class));
    }

    private static boolean isMarked(Class<?> type) {
        return type.isAnnotationPresent(API.class) || type.getPackage().isAnnotationPresent(API.class);
    }

    /** A nested type goes by its outer one, and generated code by the protos. */
    private static boolean hasOwnSource(Path classFile) {
        return Files.exists(Path.of(classFile
                .toString()
                .replaceFirst("target.classes", "src/main/java")
                .replaceFirst("\\.class$", ".java")));
    }
}
