package org.sonodrill.openigtlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Writes messages to a stream, which stays the caller's to close. Threads may share a writer. */
public final class IgtlWriter {
    /** Joins the parts of a small message into one write, and lets voxels pass uncopied. */
    private final BufferedOutputStream out;

    public IgtlWriter(OutputStream out) {
        this.out = new BufferedOutputStream(out);
    }

    /** Writes and flushes one message. If the protocol cannot hold it, throws before anything is written. */
    public synchronized void write(IgtlMessage message) throws IOException {
        Envelope envelope = message.envelope();
        ContentEncoder.Content content = ContentEncoder.encode(message);
        List<ByteBuffer> parts = new ArrayList<>(List.of(content.bytes()));
        if (message instanceof IgtlMessage.Image image) {
            parts.add(image.voxels().order(ByteOrder.BIG_ENDIAN));
        }
        if (envelope.headerVersion() == 2) {
            Metadata metadata = metadata(envelope);
            parts.add(0, extendedHeader(envelope, metadata));
            parts.add(metadata.table());
            parts.add(metadata.entries());
        }
        parts.add(0, header(content.type(), envelope, parts));
        for (ByteBuffer part : parts) {
            out.write(part.array(), part.arrayOffset(), part.limit());
        }
        out.flush();
    }

    private static Metadata metadata(Envelope envelope) {
        String name = envelope.deviceName();
        boolean cut = name.getBytes(UTF_8).length > Envelope.NAME_BYTES;
        return Metadata.encode((cut ? envelope.with(Wire.FULL_NAME_KEY, name) : envelope).metadata());
    }

    private static ByteBuffer extendedHeader(Envelope envelope, Metadata metadata) {
        ByteBuffer bytes = ByteBuffer.allocate(Wire.EXTENDED_HEADER_BYTES).putShort((short) Wire.EXTENDED_HEADER_BYTES);
        Wire.putU16(bytes, metadata.table().limit(), "the size of the metadata's table");
        return bytes.putInt(metadata.entries().limit())
                .putInt(envelope.messageId())
                .rewind();
    }

    private static ByteBuffer header(String type, Envelope envelope, List<ByteBuffer> body) {
        long size = 0;
        long crc = 0;
        for (ByteBuffer part : body) {
            size += part.limit();
            crc = Crc64.update(crc, part);
        }
        ByteBuffer bytes = ByteBuffer.allocate(Wire.HEADER_BYTES).putShort((short) envelope.headerVersion());
        Wire.putName(bytes, type, Wire.TYPE_BYTES);
        Wire.putName(bytes, envelope.deviceName(), Envelope.NAME_BYTES);
        Wire.putTimestamp(bytes, envelope.timestampNanos());
        return bytes.putLong(size).putLong(crc).rewind();
    }
}
