package org.sonodrill.evaluation.dataset;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** A NumPy array in format 1.0 that grows along its first axis, so that it is never held in memory. */
final class NpyStream implements Closeable {
    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0};

    /** With room for any count. */
    private static final int HEADER_BYTES = 128;

    private final FileChannel file;
    private final String type;
    private List<Integer> itemShape;
    private long count;

    /** The type is in NumPy's words, such as "|u1". */
    NpyStream(Path path, String type, int axes) throws IOException {
        this.type = type;
        itemShape = Collections.nCopies(axes - 1, 0);
        file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)
                .position(HEADER_BYTES);
    }

    /** Adds so many items of one shape, with the last axis fastest. Returns the place of the first. */
    long add(ByteBuffer values, int items, List<Integer> shape) throws IOException {
        if (count > 0 && !shape.equals(itemShape)) {
            throw new IllegalStateException("an array of " + itemShape + " cannot take " + shape);
        }
        itemShape = shape;
        write(values);
        count += items;
        return count - items;
    }

    long count() {
        return count;
    }

    @Override
    public void close() throws IOException {
        if (!file.isOpen()) {
            return;
        }
        try (file) {
            String sizes = itemShape.stream().map(size -> " " + size + ",").collect(Collectors.joining());
            String text = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + count + "," + sizes + ")}";
            int length = HEADER_BYTES - MAGIC.length - Short.BYTES;
            file.position(0);
            write(ByteBuffer.allocate(HEADER_BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(MAGIC)
                    .putShort((short) length)
                    .put((text + " ".repeat(length - 1 - text.length()) + "\n").getBytes(StandardCharsets.US_ASCII))
                    .flip());
        }
    }

    private void write(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            file.write(bytes);
        }
    }
}
