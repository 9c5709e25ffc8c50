package org.sonodrill.testkit;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Public data and protocol vectors, which have licences of their own and so live outside the repository. */
public final class SharedData {
    private SharedData() {}

    /** Returns a file such as {@code data/anatomy/…}. Where it is absent the test skips, or in CI fails. */
    public static Path path(String relative) {
        Path path = Path.of(System.getProperty("sonodrill.data", "../shared"), relative)
                .normalize();
        if (!Files.exists(path) && System.getenv("SONODRILL_REQUIRE_DATA") != null) {
            throw new AssertionError(path + " is missing, and SONODRILL_REQUIRE_DATA forbids skipping");
        }
        assumeTrue(Files.exists(path), () -> "needs " + path);
        return path;
    }

    public static Path verse014Ct() {
        return path("data/anatomy/verse014/sub-verse014_ct.nii.gz");
    }

    /** Returns the vertebra labels of a VerSe subject such as {@code verse014}. */
    public static Path verseLabels(String subject) {
        return path("data/anatomy/" + subject + "/sub-" + subject + "_seg-vert_msk.nii.gz");
    }
}
