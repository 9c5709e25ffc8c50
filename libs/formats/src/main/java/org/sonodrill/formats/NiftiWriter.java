package org.sonodrill.formats;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFile;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Writes NIfTI-1, with the grid as an sform in RAS millimetres. The format keeps the grid in single precision. */
public final class NiftiWriter {
    private static final int DATA_OFFSET = 352;

    private NiftiWriter() {}

    /** Writes a volume in the smallest type that holds it exactly, gzipped if the name ends in {@code .gz}. */
    public static void write(Path file, Volume volume) {
        Grid grid = volume.grid();
        if (Math.max(grid.ni(), Math.max(grid.nj(), grid.nk())) > Short.MAX_VALUE) {
            throw new BadInputException(file, "NIfTI-1 holds at most 32767 voxels along an axis. Crop the volume.");
        }
        ScalarType type = smallestType(volume);
        boolean gzip = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        OutputFile.write(file, plain -> {
            try (OutputStream out = gzip ? new FastGzip(plain) : plain) {
                out.write(header(grid, type));
                writeValues(out, volume, type);
            }
        });
    }

    private static ScalarType smallestType(Volume volume) {
        double min = 0;
        double max = 0;
        boolean whole = true;
        boolean single = true;
        for (int n = 0; n < volume.grid().voxelCount(); n++) {
            double value = volume.at(n);
            min = Math.min(min, value);
            max = Math.max(max, value);
            whole &= value == (int) value;
            single &= value == (float) value || Double.isNaN(value);
        }
        if (!whole) {
            return single ? ScalarType.FLOAT32 : ScalarType.FLOAT64;
        }
        if (min == 0 && max <= 0xff) {
            return ScalarType.UINT8;
        }
        if (min >= Short.MIN_VALUE && max <= Short.MAX_VALUE) {
            return ScalarType.INT16;
        }
        return min == 0 && max <= 0xffff ? ScalarType.UINT16 : ScalarType.INT32;
    }

    private static byte[] header(Grid grid, ScalarType type) {
        ByteBuffer header = ByteBuffer.allocate(DATA_OFFSET).order(ByteOrder.LITTLE_ENDIAN);
        header.putInt(0, 348).position(40);
        for (int size : new int[] {3, grid.ni(), grid.nj(), grid.nk(), 1, 1, 1, 1}) {
            header.putShort((short) size);
        }
        header.putShort(70, NiftiHeader.codeOf(type)).putShort(72, (short) (8 * type.bytes));
        header.putFloat(76, 1).putFloat(108, DATA_OFFSET).putFloat(112, 1);
        header.put(123, (byte) 2); // Millimetres.
        header.putShort(254, (short) 1); // The sform gives scanner coordinates.
        List<Vec3> columns = List.of(grid.stepI(), grid.stepJ(), grid.stepK(), grid.origin());
        for (int column = 0; column < 4; column++) {
            for (int row = 0; row < 3; row++) {
                header.putFloat(
                        280 + 16 * row + 4 * column, (float) columns.get(column).toMillimetres()[row]);
            }
            if (column < 3) {
                header.putFloat(80 + 4 * column, (float) (columns.get(column).norm() * 1000));
            }
        }
        return header.put(344, "n+1".getBytes(StandardCharsets.US_ASCII)).array();
    }

    private static void writeValues(OutputStream out, Volume volume, ScalarType type) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
        for (int n = 0; n < volume.grid().voxelCount(); n++) {
            double value = volume.at(n);
            switch (type) {
                case UINT8 -> buffer.put((byte) (int) value);
                case INT16, UINT16 -> buffer.putShort((short) (int) value);
                case INT32 -> buffer.putInt((int) value);
                case FLOAT32 -> buffer.putFloat((float) value);
                default -> buffer.putDouble(value);
            }
            if (!buffer.hasRemaining()) {
                out.write(buffer.array());
                buffer.clear();
            }
        }
        out.write(buffer.array(), 0, buffer.position());
    }

    /** A CT is mostly noise, on which higher levels spend much time for little gain. */
    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 1 << 16);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
