package org.sonodrill.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apiguardian.api.API;

/** Keeps other commands out of a folder of work. The system frees it when the process ends, however it ends. */
@API(status = API.Status.INTERNAL)
public final class FolderLock implements AutoCloseable {
    /** It is never removed: a process that had opened the old file would share the folder with one that made a new. */
    static final String FILE = ".lock";

    /** Closing any channel to a file frees the whole process's lock on it, so a second one must not be opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final FileChannel channel;

    private FolderLock(Path folder, FileChannel channel) {
        this.folder = folder;
        this.channel = channel;
    }

    /** Makes the folder if need be. Throws BadInputException if it is in use. */
    public static FolderLock acquire(Path folder) {
        try {
            Path real = (Files.isDirectory(folder) ? folder : Files.createDirectories(folder)).toRealPath();
            if (!HELD.add(real)) {
                throw inUse(folder);
            }
            try {
                return new FolderLock(real, lock(folder));
            } catch (IOException | RuntimeException e) {
                HELD.remove(real);
                throw e;
            }
        } catch (IOException e) {
            throw OutputFile.unwritable(folder, e);
        }
    }

    private static FileChannel lock(Path folder) throws IOException {
        var channel = FileChannel.open(folder.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw inUse(folder);
            }
            return channel;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private static BadInputException inUse(Path folder) {
        return new BadInputException(
                folder, "is in use by a command that is still running. Wait for it, or choose another folder.");
    }

    static boolean isIn(Path folder) {
        return Files.exists(folder.resolve(FILE));
    }

    @Override
    public void close() {
        try {
            if (channel.isOpen()) {
                channel.close();
                HELD.remove(folder);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(folder + " cannot be unlocked", e);
        }
    }
}
