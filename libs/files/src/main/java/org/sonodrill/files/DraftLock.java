package org.sonodrill.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;

/** Tells a draft that is being written from one whose process is dead: the system frees a lock however that ended. */
final class DraftLock implements AutoCloseable {
    static final String FILE = "lock";

    /** Locks on a shared disk may not reach another host, so only the writer's own host judges by them. */
    private static final byte[] HOST = ("host " + hostName()).getBytes(UTF_8);

    /** A draft with no lock that can be trusted is dead once nothing in it has changed for this long. */
    private static final Duration MAX_IDLE = Duration.ofDays(1);

    private final FileChannel channel;

    private DraftLock(FileChannel channel) {
        this.channel = channel;
    }

    static DraftLock take(Path draft) throws IOException {
        var channel = FileChannel.open(draft.resolve(FILE), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        try {
            // Signed only once it is held, so that no other process finds it signed and free.
            if (channel.tryLock() != null) {
                channel.write(ByteBuffer.wrap(HOST));
            }
        } catch (IOException noLocksOrNoRoom) {
            // The draft is then judged by its age.
        }
        return new DraftLock(channel);
    }

    /** Never ask of this process's own draft: closing any channel to a file drops the process's lock on it. */
    static boolean isOrphan(Path draft) {
        Path file = draft.resolve(FILE);
        try {
            if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), HOST)) {
                return isIdle(draft);
            }
            try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
                return channel.tryLock() != null;
            }
        } catch (IOException | OverlappingFileLockException notOursOrInUse) {
            return false;
        }
    }

    private static boolean isIdle(Path draft) throws IOException {
        long limit = Instant.now().minus(MAX_IDLE).toEpochMilli();
        try (Stream<Path> entries = Files.walk(draft)) {
            return entries.allMatch(entry -> entry.toFile().lastModified() < limit);
        }
    }

    /** InetAddress would ask the network. */
    private static String hostName() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
        } catch (IOException notLinux) {
            return Objects.requireNonNullElse(System.getenv("COMPUTERNAME"), "");
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException nothingWasBuffered) {
            // The lock ends with the process at the latest.
        }
    }
}
