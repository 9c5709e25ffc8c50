package org.sonodrill.files;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes a single file that appears whole or not at all. */
public final class OutputFile {
    private OutputFile() {}

    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Refuses, before any work is done, a path that cannot be written or is taken. */
    public static void check(Path file, boolean force) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file, "is a folder. Give the name of a file to write.");
        }
        if (Files.isRegularFile(file) && !force) {
            throw new BadInputException(file, "exists already. Choose another name, or add --force to replace it.");
        }
        if (!Files.exists(file)) {
            Staging.beside(file, file.toAbsolutePath()).close();
        }
    }

    /** Writes a file, replacing any that is there. */
    public static void write(Path file, Content content) {
        try {
            if (Files.exists(file) && !Files.isRegularFile(file)) {
                // A device or a pipe, such as /dev/stdout, must not be renamed over.
                stream(file, content);
                return;
            }
            Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
            try (Staging staging = Staging.beside(file, target)) {
                Path draft = staging.path().resolve("draft");
                stream(draft, content);
                Files.createDirectories(target.resolveSibling(""));
                Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw unwritable(file, e);
        }
    }

    private static void stream(Path file, Content content) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
            content.writeTo(out);
        }
    }

    static BadInputException unwritable(Path target, IOException cause) {
        String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
        return new BadInputException(
                target,
                "cannot be written" + (reason == null ? "" : " (" + reason + ")")
                        + ". Choose a place where you may write and that has room.",
                cause);
    }
}
