package org.sonodrill.mcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class McapTest {
    private static final List<String> WRITTEN = List.of("/a one 10 x", "/b one 5 ü", "/a one 20 ", "/c two 30 z");
    private static final byte[] MAGIC = {(byte) 0x89, 'M', 'C', 'A', 'P', '0', '\r', '\n'};

    @TempDir
    Path folder;

    @Test
    void givesBackWhatWasWritten() throws IOException {
        Path file = sample(true);

        assertEquals(WRITTEN, read(file));
        try (var reader = new McapReader(file)) {
            assertTrue(reader.next().isPresent());
            assertEquals(Map.of("key", "value"), reader.metadata("about"));
        }
    }

    @Test
    void anUnfinishedFileHasItsEndingToo() throws IOException {
        Path file = sample(false);
        byte[] bytes = Files.readAllBytes(file);

        assertArrayEquals(MAGIC, Arrays.copyOf(bytes, 8));
        assertArrayEquals(MAGIC, Arrays.copyOfRange(bytes, bytes.length - 8, bytes.length));
        assertEquals(WRITTEN, read(file));
    }

    @Test
    void aFileCutAnywhereGivesItsWholeChunks() throws IOException {
        byte[] whole = Files.readAllBytes(sample(false));
        List<Integer> counts = new ArrayList<>();
        for (int length = MAGIC.length; length <= whole.length; length++) {
            List<String> messages = read(Files.write(folder.resolve("cut"), Arrays.copyOf(whole, length)));
            assertEquals(WRITTEN.subList(0, messages.size()), messages);
            counts.add(messages.size());
        }
        assertEquals(List.of(0, 3, 4), counts.stream().distinct().toList());
    }

    @Test
    void anyChangedByteOfTheDataIsNoticed() throws IOException {
        byte[] whole = Files.readAllBytes(sample(false));
        int ending = 13 + 29 + 8;
        for (int at = MAGIC.length; at < whole.length - ending; at++) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 0x10;
            Path file = Files.write(folder.resolve("damaged"), damaged);
            assertThrows(McapReader.DamageException.class, () -> read(file), "byte " + at);
        }
    }

    @Test
    void refusesAnotherKindOfFile() throws IOException {
        Path file = Files.writeString(folder.resolve("text"), "no recording at all");

        assertEquals(
                "is not an MCAP file",
                assertThrows(IOException.class, () -> read(file)).getMessage());
    }

    private Path sample(boolean finished) throws IOException {
        Path path = folder.resolve("sample.mcap");
        try (FileChannel file = FileChannel.open(path, CREATE, WRITE)) {
            var writer = new McapWriter(file, "test");
            writer.metadata("about", Map.of("key", "value"));
            int a = writer.channel("/a", "text", "One", UTF_8.encode("one"));
            int b = writer.channel("/b", "text", "One", UTF_8.encode("one"));
            writer.add(a, 10, UTF_8.encode("x"));
            writer.add(b, 5, UTF_8.encode("ü"));
            writer.add(a, 20, UTF_8.encode(""));
            writer.flush();
            writer.add(writer.channel("/c", "text", "Two", UTF_8.encode("two")), 30, UTF_8.encode("z"));
            writer.flush();
            if (finished) {
                writer.finish();
            }
        }
        return path;
    }

    private static List<String> read(Path file) throws IOException {
        List<String> messages = new ArrayList<>();
        try (var reader = new McapReader(file)) {
            for (var next = reader.next(); next.isPresent(); next = reader.next()) {
                McapReader.Message m = next.get();
                messages.add(m.topic() + " " + UTF_8.decode(m.schema()) + " " + m.timeNanos() + " "
                        + UTF_8.decode(m.data()));
            }
        }
        return messages;
    }
}
