package org.sonodrill.imaging;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Distance fields that a build has worked out ahead of time. While this is open, {@link DistanceField} looks here first,
 * on every thread. A file is used only if it is whole and holds the very same mask and grid, so it changes no result.
 *
 * <p>A file holds its format version, the mask and grid, the distances, and a CRC-32C of all that, little-endian.
 */
@API(status = API.Status.INTERNAL)
public final class StoredFields implements AutoCloseable {
    private static final int FORMAT_VERSION = 1;

    private static volatile @Nullable StoredFields open;

    private final Path folder;
    private final boolean writing;

    private StoredFields(Path folder, boolean writing) {
        this.folder = folder;
        this.writing = writing;
    }

    /** Writes nothing. The folder need not exist. */
    public static StoredFields readFrom(Path folder) {
        return opened(new StoredFields(folder, /* writing= */ false));
    }

    /** Stores every field that is made until it is closed. */
    public static StoredFields writeTo(Path folder) {
        return opened(new StoredFields(folder, /* writing= */ true));
    }

    private static StoredFields opened(StoredFields fields) {
        open = fields;
        return fields;
    }

    static float[] distances(SmoothMask mask, Grid grid, Supplier<float[]> transform) {
        StoredFields fields = open;
        if (fields == null) {
            return transform.get();
        }
        byte[] header = header(mask, grid);
        Path file = fields.folder.resolve(HexFormat.of().toHexDigits(checksum(header, header.length)) + ".field");
        return fields.writing
                ? write(file, header, transform.get())
                : read(file, header, grid.voxelCount()).orElseGet(transform);
    }

    private static byte[] header(SmoothMask mask, Grid grid) {
        byte[] shape = mask.definition();
        return littleEndian(new byte[4 * Integer.BYTES + Double.BYTES + shape.length])
                .putInt(FORMAT_VERSION)
                .putInt(grid.ni())
                .putInt(grid.nj())
                .putInt(grid.nk())
                .putDouble(grid.stepI().x())
                .put(shape)
                .array();
    }

    private static float[] write(Path file, byte[] header, float[] distances) {
        byte[] bytes = Arrays.copyOf(header, header.length + Float.BYTES * distances.length + Integer.BYTES);
        int end = bytes.length - Integer.BYTES;
        littleEndian(bytes).position(header.length).asFloatBuffer().put(distances);
        littleEndian(bytes).putInt(end, checksum(bytes, end));
        try {
            Files.createDirectories(file.getParent());
            Files.write(file, bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return distances;
    }

    private static Optional<float[]> read(Path file, byte[] header, int count) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(file);
        } catch (IOException notStored) {
            return Optional.empty();
        }
        int end = bytes.length - Integer.BYTES;
        if (end != header.length + (long) Float.BYTES * count
                || !Arrays.equals(bytes, 0, header.length, header, 0, header.length)
                || littleEndian(bytes).getInt(end) != checksum(bytes, end)) {
            return Optional.empty();
        }
        float[] distances = new float[count];
        littleEndian(bytes).position(header.length).asFloatBuffer().get(distances);
        return Optional.of(distances);
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int checksum(byte[] bytes, int length) {
        var crc = new CRC32C();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    @Override
    public void close() {
        open = null;
    }
}
