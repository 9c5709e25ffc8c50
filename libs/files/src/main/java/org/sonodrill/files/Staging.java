package org.sonodrill.files;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A folder for a draft, on the file system of its target. It goes on closing, and when the process is told to end.
 *
 * <p>A process that is killed outright can remove nothing, and its draft may hold a patient's CT. So the folder is in
 * plain sight, under a name that says what it is, and the next process that writes there removes it.
 */
final class Staging implements AutoCloseable {
    /** Begins the name of a file of an earlier result, which waits here while it is being replaced. */
    static final String OLD = "old";

    private static final String PREFIX = "sonodrill-draft-";

    /** Earlier versions hid their drafts. */
    private static final String HIDDEN_PREFIX = ".sonodrill-";

    private static final String UUID_PATTERN = "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";
    private static final int ATTEMPTS = 5;

    /** By the folder's name, since a folder may have several paths. */
    private static final Map<String, Staging> OPEN = new ConcurrentHashMap<>();

    private static final Set<Path> SWEPT = ConcurrentHashMap.newKeySet();

    static {
        try {
            Runtime.getRuntime()
                    .addShutdownHook(new Thread(() -> OPEN.values().forEach(Staging::close), "remove-drafts"));
        } catch (IllegalStateException alreadyEnding) {
            // The first write comes from another shutdown hook, and closes its own staging.
        }
    }

    private final Path path;
    private @Nullable DraftLock lock;

    private Staging(Path path) {
        this.path = path;
    }

    /** Stages in the nearest folder above the target that exists, so that a failure leaves no new folders. */
    static Staging beside(Path shownName, Path target) {
        Path folder = target.getParent();
        while (folder != null && !Files.exists(folder)) {
            if (isDraft(folder)) {
                // The process is ending and has removed this draft, which must not come back.
                throw OutputFile.unwritable(
                        shownName, new NoSuchFileException("" + folder, null, "the run was stopped"));
            }
            folder = folder.getParent();
        }
        if (folder == null || !Files.isDirectory(folder)) {
            throw new BadInputException(shownName, "cannot be made, as " + folder + " is no folder. Choose another.");
        }
        return inside(shownName, folder);
    }

    static Staging inside(Path shownName, Path folder) {
        // Once only, since a study writes thousands of files into one folder.
        if (SWEPT.add(folder.toAbsolutePath())) {
            sweep(folder);
        }
        var staging = new Staging(folder.resolve(PREFIX + UUID.randomUUID()));
        try {
            staging.open();
            return staging;
        } catch (IOException e) {
            staging.close();
            throw OutputFile.unwritable(shownName, e);
        }
    }

    private synchronized void open() throws IOException {
        OPEN.put(nameOf(path), this);
        // Not createTempDirectory, whose owner-only permissions would stay with the result.
        Files.createDirectory(path);
        lock = DraftLock.take(path);
    }

    Path path() {
        return path;
    }

    static boolean isDraft(Path entry) {
        return nameOf(entry).startsWith(HIDDEN_PREFIX) || nameOf(entry).matches(PREFIX + UUID_PATTERN);
    }

    /** Makes the folders between this staging's own place and a file, and never any above. */
    void makeFoldersFor(Path file) throws IOException {
        Path folder = file.getParent();
        if (folder == null || Files.isDirectory(folder)) {
            return;
        }
        if (folder.equals(path.getParent())) {
            throw new NoSuchFileException(folder.toString(), null, "its folder was removed");
        }
        makeFoldersFor(folder);
        // Another writer may make it first. If it cannot be made, the move into it says why.
        var unused = folder.toFile().mkdir();
    }

    /** Removes the drafts of processes that were killed, except those that hold files of an earlier result. */
    static void sweep(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            entries.filter(entry -> isDraft(entry) && nameOf(entry).matches(".*" + UUID_PATTERN))
                    .filter(entry ->
                            !OPEN.containsKey(nameOf(entry)) && Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS))
                    .filter(entry -> DraftLock.isOrphan(entry) && !holdsOldFiles(entry))
                    .forEach(Staging::remove);
        } catch (IOException | UncheckedIOException notOursToList) {
            // The write that follows reports a folder that cannot be used.
        }
    }

    private static boolean holdsOldFiles(Path draft) {
        String[] names = draft.toFile().list();
        return names == null || Stream.of(names).anyMatch(name -> name.startsWith(OLD));
    }

    /** Leaves the folder on disk for good. */
    synchronized void abandon() {
        OPEN.remove(nameOf(path));
    }

    @Override
    public synchronized void close() {
        if (lock != null) {
            lock.close();
        }
        if (OPEN.containsKey(nameOf(path))) {
            remove(path);
            OPEN.remove(nameOf(path));
        }
    }

    /** The lock goes last, so that a removal which is itself killed can be finished. */
    private static void remove(Path draft) {
        Comparator<Path> order = Comparator.comparing((Path entry) -> entry.equals(draft))
                .thenComparing(entry -> entry.equals(draft.resolve(DraftLock.FILE)))
                .thenComparing(Comparator.reverseOrder());
        // On Ctrl-C another thread may still be adding files.
        for (int attempt = 0; attempt < ATTEMPTS && Files.exists(draft); attempt++) {
            try (Stream<Path> entries = Files.walk(draft)) {
                entries.sorted(order).map(Path::toFile).forEach(File::delete);
            } catch (IOException | UncheckedIOException changedMeanwhile) {
                // Try again.
            }
        }
    }

    private static String nameOf(Path entry) {
        return String.valueOf(entry.getFileName());
    }
}
