package org.sonodrill.mcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Reads an uncompressed MCAP file from the front. It needs no index, and takes a file that was cut short. */
public final class McapReader implements Closeable {
    private static final int MOST_RECORD_BYTES = 512 << 20;

    /** The buffers are read-only. A message with no schema has an empty one. */
    public record Message(String topic, ByteBuffer schema, long timeNanos, ByteBuffer data) {}

    /** The file is MCAP, but some of it is not as it was written. */
    public static final class DamageException extends IOException {
        private static final long serialVersionUID = 1;

        DamageException(long offset, String how) {
            super("is damaged at byte " + offset + ": " + how);
        }
    }

    private record Channel(String topic, ByteBuffer schema) {}

    private final FileChannel file;
    private final CRC32 dataCrc = new CRC32();
    private final Map<Integer, ByteBuffer> schemas = new HashMap<>();
    private final Map<Integer, Channel> channels = new HashMap<>();
    private final Map<String, Map<String, String>> metadata = new HashMap<>();
    private ByteBuffer chunk = ByteBuffer.allocate(0);
    private long recordStart;
    private long position = Long.BYTES;
    private boolean ended;

    /** An IOException from this class has a message that reads on from the file's name, or is the system's own. */
    public McapReader(Path path) throws IOException {
        file = FileChannel.open(path);
        try {
            if (file.size() < Long.BYTES || read(0, Long.BYTES).getLong() != Op.MAGIC) {
                throw new IOException("is not an MCAP file");
            }
            dataCrc.update(read(0, Long.BYTES));
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    /** Returns the next message in the order of writing, or nothing at the end. */
    public Optional<Message> next() throws IOException {
        try {
            Message message = null;
            while (message == null && (chunk.hasRemaining() || !ended)) {
                message = chunk.hasRemaining() ? take(chunk.get(), slice(chunk, chunk.getLong())) : readRecord();
            }
            return Optional.ofNullable(message);
        } catch (BufferUnderflowException e) {
            throw new DamageException(recordStart, "a record is shorter than its contents");
        }
    }

    /** Returns the named values, if they lie in the part that has been read; otherwise an empty map. */
    public Map<String, String> metadata(String name) {
        return metadata.getOrDefault(name, Map.of());
    }

    private @Nullable Message readRecord() throws IOException {
        recordStart = position;
        long left = file.size() - position - Op.PREFIX_BYTES;
        if (left < 0) {
            return cutShort();
        }
        ByteBuffer prefix = read(position, Op.PREFIX_BYTES);
        long length = prefix.getLong(1);
        if (length < 0 || length > MOST_RECORD_BYTES) {
            throw new DamageException(recordStart, "a record has an impossible length");
        }
        if (length > left) {
            return cutShort();
        }
        ByteBuffer content = read(position + Op.PREFIX_BYTES, (int) length);
        position += Op.PREFIX_BYTES + length;
        int op = prefix.get(0);
        if (op == Op.DATA_END) {
            ended = true;
            check(content.getInt(), dataCrc, "the checksum of all the data before it is wrong");
            return null;
        }
        dataCrc.update(prefix);
        dataCrc.update(content.duplicate());
        if (op == Op.CHUNK) {
            openChunk(content);
            return null;
        }
        return take(op, content);
    }

    private @Nullable Message cutShort() throws IOException {
        ended = true;
        if (file.size() > Long.BYTES
                && read(file.size() - Long.BYTES, Long.BYTES).getLong() == Op.MAGIC) {
            throw new DamageException(recordStart, "a record runs past the file's ending");
        }
        return null;
    }

    private void openChunk(ByteBuffer content) throws IOException {
        var unusedTimesAndSize = slice(content, 3 * Long.BYTES);
        int expected = content.getInt();
        String compression = string(content);
        if (compression.equals("zstd") || compression.equals("lz4")) {
            throw new IOException("is compressed with " + compression + ". Unpack it with 'mcap decompress'");
        }
        ByteBuffer records = slice(content, content.getLong());
        var crc = new CRC32();
        crc.update(records.duplicate());
        check(expected, crc, "a chunk's checksum is wrong");
        chunk = records;
    }

    private @Nullable Message take(int op, ByteBuffer content) throws DamageException {
        switch (op) {
            case Op.SCHEMA -> {
                int id = content.getChar();
                var unusedName = sized(content);
                var unusedEncoding = sized(content);
                schemas.put(id, sized(content));
            }
            case Op.CHANNEL -> {
                int id = content.getChar();
                ByteBuffer schema = schemas.getOrDefault((int) content.getChar(), ByteBuffer.allocate(0));
                channels.put(id, new Channel(string(content), schema));
            }
            case Op.METADATA -> {
                String name = string(content);
                Map<String, String> values = new HashMap<>();
                for (ByteBuffer pairs = sized(content); pairs.hasRemaining(); ) {
                    values.put(string(pairs), string(pairs));
                }
                metadata.put(name, Map.copyOf(values));
            }
            case Op.MESSAGE -> {
                return message(content);
            }
            default -> {
                // The specification has readers skip what they do not know.
            }
        }
        return null;
    }

    private Message message(ByteBuffer content) throws DamageException {
        Channel channel = channels.get((int) content.getChar());
        if (channel == null) {
            throw new DamageException(recordStart, "a message belongs to no channel");
        }
        var unusedSequence = content.getInt();
        long timeNanos = content.getLong();
        var unusedPublishTime = content.getLong();
        return new Message(
                channel.topic(),
                channel.schema().asReadOnlyBuffer(),
                timeNanos,
                content.slice().asReadOnlyBuffer());
    }

    /** Zero means that the writer computed no checksum. */
    private void check(int expected, CRC32 actual, String otherwise) throws DamageException {
        if (expected != 0 && expected != (int) actual.getValue()) {
            throw new DamageException(recordStart, otherwise);
        }
    }

    private ByteBuffer read(long from, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            if (file.read(bytes, from + bytes.position()) < 0) {
                throw new EOFException("grew shorter while it was read");
            }
        }
        return bytes.flip();
    }

    private static String string(ByteBuffer from) {
        return UTF_8.decode(sized(from)).toString();
    }

    private static ByteBuffer sized(ByteBuffer from) {
        return slice(from, from.getInt());
    }

    private static ByteBuffer slice(ByteBuffer from, long length) {
        if (length < 0 || length > from.remaining()) {
            throw new BufferUnderflowException();
        }
        ByteBuffer part = from.slice(from.position(), (int) length).order(ByteOrder.LITTLE_ENDIAN);
        from.position(from.position() + (int) length);
        return part;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
