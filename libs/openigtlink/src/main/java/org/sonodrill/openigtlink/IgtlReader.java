package org.sonodrill.openigtlink;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;

/**
 * Reads messages from a stream, which stays the caller's to close. For one thread.
 *
 * <p>A body may have 64 MiB, of which 1 MiB may be other than voxels. Room for voxels is taken only when the message's
 * size and the image's own header agree.
 */
public final class IgtlReader {
    private static final int MAX_BODY_BYTES = 64 << 20;
    private static final int MAX_SMALL_BYTES = 1 << 20;

    private final InputStream in;

    /** Of the body so far. */
    private long crc;

    public IgtlReader(InputStream in) {
        this.in = new BufferedInputStream(in);
    }

    private record Header(int version, String type, String name, long timestampNanos, long bodyBytes, long crc) {}

    /** How a body divides, after its extended header. */
    private record Layout(long contentBytes, int tableBytes, long entryBytes, int messageId) {}

    /**
     * Returns the next message, or nothing if the stream ended between two. The protocol has no mark by which to find
     * a message's start, so after any exception the caller must connect anew.
     *
     * @throws ProtocolException if the message is damaged, malformed or too large
     * @throws EOFException if the stream ended inside a message
     */
    public Optional<IgtlMessage> read() throws IOException {
        byte[] bytes = in.readNBytes(Wire.HEADER_BYTES);
        if (bytes.length == 0) {
            return Optional.empty();
        }
        if (bytes.length < Wire.HEADER_BYTES) {
            throw new EOFException("the stream ended inside an OpenIGTLink header");
        }
        Header header = header(ByteBuffer.wrap(bytes));
        try {
            return Optional.of(body(header));
        } catch (BufferUnderflowException e) {
            throw malformed(header, "it is too short for its content");
        } catch (IllegalArgumentException e) {
            throw malformed(header, String.valueOf(e.getMessage()));
        }
    }

    private static Header header(ByteBuffer bytes) throws ProtocolException {
        var header = new Header(
                Wire.u16(bytes),
                Wire.name(bytes, Wire.TYPE_BYTES),
                Wire.name(bytes, Envelope.NAME_BYTES),
                Wire.timestamp(bytes),
                bytes.getLong(),
                bytes.getLong());
        if (header.version != 1 && header.version != 2) {
            throw new ProtocolException("the peer does not speak OpenIGTLink with header version 1 or 2: it sent "
                    + "version " + header.version);
        }
        if (header.bodyBytes < 0 || header.bodyBytes > MAX_BODY_BYTES) {
            throw malformed(
                    header, Long.toUnsignedString(header.bodyBytes) + " bytes exceed the limit of " + MAX_BODY_BYTES);
        }
        return header;
    }

    private IgtlMessage body(Header header) throws IOException {
        var decoder = ContentDecoder.SMALL_TYPES.get(header.type);
        if (decoder == null && !header.type.equals("IMAGE")) {
            in.skipNBytes(header.bodyBytes);
            return new IgtlMessage.Skipped(
                    new Envelope(header.version, header.name, header.timestampNanos, 0, Map.of()), header.type);
        }
        crc = 0;
        Layout layout = header.version == 1 ? new Layout(header.bodyBytes, 0, 0, 0) : extendedHeader(header);
        long smallBytes = decoder == null ? Wire.IMAGE_HEADER_BYTES : layout.contentBytes;
        if (layout.contentBytes < smallBytes) {
            throw malformed(header, "it is too short for an image");
        }
        if (smallBytes + layout.tableBytes + layout.entryBytes > MAX_SMALL_BYTES) {
            throw malformed(header, "its bytes other than voxels exceed the limit of " + MAX_SMALL_BYTES);
        }
        ByteBuffer content = take(smallBytes);
        if (decoder == null) {
            long voxelBytes = layout.contentBytes - smallBytes;
            if (voxelBytes != ContentDecoder.voxelBytes(content)) {
                throw malformed(header, "its " + voxelBytes + " bytes of voxels do not match the image's size");
            }
            ByteBuffer voxels = take(voxelBytes);
            return ContentDecoder.image(finish(header, layout), content, voxels);
        }
        IgtlMessage message = decoder.apply(finish(header, layout), content);
        if (content.hasRemaining()) {
            throw malformed(header, "it is too long for its content");
        }
        return message;
    }

    private Layout extendedHeader(Header header) throws IOException {
        if (header.bodyBytes < Wire.EXTENDED_HEADER_BYTES) {
            throw malformed(header, "it is too short for header version 2");
        }
        ByteBuffer bytes = take(Wire.EXTENDED_HEADER_BYTES);
        int ownBytes = Wire.u16(bytes);
        int tableBytes = Wire.u16(bytes);
        long entryBytes = Wire.u32(bytes);
        long contentBytes = header.bodyBytes - ownBytes - tableBytes - entryBytes;
        if (ownBytes < Wire.EXTENDED_HEADER_BYTES || contentBytes < 0) {
            throw malformed(header, "the sizes in its extended header do not fit its body");
        }
        take(ownBytes - Wire.EXTENDED_HEADER_BYTES); // Fields that a later protocol may add.
        return new Layout(contentBytes, tableBytes, entryBytes, bytes.getInt());
    }

    /** Reads what follows the content, and checks the whole body. */
    private Envelope finish(Header header, Layout layout) throws IOException {
        var encoded = new Metadata(take(layout.tableBytes), take(layout.entryBytes));
        if (crc != header.crc) {
            throw malformed(header, "its checksum is wrong");
        }
        Map<String, String> metadata = encoded.decode();
        String fullName = metadata.remove(Wire.FULL_NAME_KEY);
        String name = fullName == null ? header.name : fullName;
        return new Envelope(header.version, name, header.timestampNanos, layout.messageId, metadata);
    }

    private ByteBuffer take(long count) throws IOException {
        byte[] bytes = new byte[(int) count];
        if (in.readNBytes(bytes, 0, bytes.length) < count) {
            throw new EOFException("the stream ended inside an OpenIGTLink message");
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        crc = Crc64.update(crc, buffer);
        return buffer;
    }

    private static ProtocolException malformed(Header header, String why) {
        String which = header.type + " message \"" + header.name + "\"";
        return new ProtocolException("cannot read the " + which.replaceAll("\\p{Cc}", "?") + ": " + why);
    }
}
