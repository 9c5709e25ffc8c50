package org.sonodrill.files;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A hidden folder on the file system of a target. It goes on closing, and when the process is told to end. */
record Staging(Path path) implements AutoCloseable {
    private static final Set<Staging> OPEN = ConcurrentHashMap.newKeySet();
    private static final int ATTEMPTS = 5;

    static {
        try {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(Staging::close), "remove-drafts"));
        } catch (IllegalStateException alreadyEnding) {
            // The first write comes from another shutdown hook, and closes its own staging.
        }
    }

    /** Stages in the nearest folder above the target that exists, so that a failure leaves no new folders. */
    static Staging beside(Path shownName, Path target) {
        Path folder = target.getParent();
        while (folder != null && !Files.exists(folder)) {
            folder = folder.getParent();
        }
        if (folder == null || !Files.isDirectory(folder)) {
            throw new BadInputException(shownName, "cannot be made, as " + folder + " is no folder. Choose another.");
        }
        return inside(shownName, folder);
    }

    static Staging inside(Path shownName, Path folder) {
        try {
            // Not createTempDirectory, whose owner-only permissions would stay with the result.
            var staging = new Staging(Files.createDirectory(folder.resolve(".sonodrill-" + UUID.randomUUID())));
            OPEN.add(staging);
            return staging;
        } catch (IOException e) {
            throw OutputFile.unwritable(shownName, e);
        }
    }

    static boolean isDraft(Path entry) {
        return String.valueOf(entry.getFileName()).startsWith(".sonodrill-");
    }

    /** Leaves the folder on disk for good. */
    void abandon() {
        OPEN.remove(this);
    }

    @Override
    public synchronized void close() {
        // On Ctrl-C another thread may still be adding files.
        for (int attempt = 0; attempt < ATTEMPTS && OPEN.contains(this) && Files.exists(path); attempt++) {
            try (Stream<Path> entries = Files.walk(path)) {
                entries.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            } catch (IOException | UncheckedIOException changedMeanwhile) {
                // Try again; at worst a hidden folder stays behind.
            }
        }
        OPEN.remove(this);
    }
}
