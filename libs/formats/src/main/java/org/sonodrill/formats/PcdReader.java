package org.sonodrill.formats;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/** Reads the Point Cloud Library's PCD, as text, binary or compressed, with any further fields. */
final class PcdReader {
    private static final int MAX_POINTS = 20_000_000;
    private static final int MAX_FIELD_BYTES = 1 << 16;

    /** No LZF stream expands further. */
    private static final int MAX_EXPANSION = 88;

    private final Fields header;
    private final int points;
    private final long[] counts;
    private final long[] sizes;

    /** Which of the fields are x, y and z. */
    private final int[] axes;

    private PcdReader(Fields header) {
        this.header = header;
        List<String> names = List.of(Fields.words(header.required("FIELDS").toLowerCase(Locale.ROOT)));
        axes = new int[] {names.indexOf("x"), names.indexOf("y"), names.indexOf("z")};
        if (Arrays.stream(axes).anyMatch(axis -> axis < 0)) {
            throw header.invalid("FIELDS", "names with x, y and z among them");
        }
        points = (int) header.whole(header.oneOf("POINTS", "WIDTH"), 0, MAX_POINTS);
        sizes = header.wholes("SIZE", names.size());
        counts = header.has("COUNT")
                ? header.wholes("COUNT", names.size())
                : LongStream.generate(() -> 1).limit(names.size()).toArray();
        for (int field = 0; field < sizes.length; field++) {
            if (Math.min(sizes[field], counts[field]) < 1 || (double) sizes[field] * counts[field] > MAX_FIELD_BYTES) {
                throw header.invalid(sizes[field] < 1 ? "SIZE" : "COUNT", "small positive numbers");
            }
        }
    }

    static List<Vec3> read(Path file, byte[] bytes) throws IOException {
        var text = new TextInput(file, new ByteArrayInputStream(bytes));
        var header = new Fields(file);
        while (!header.has("DATA")) {
            String line = text.line();
            if (line == null) {
                throw new BadInputException(file, "has no DATA line, so it is no PCD file. Export it again.");
            }
            String[] parts = line.strip().split("\\s+", 2);
            if (parts.length == 2 && !parts[0].startsWith("#")) {
                header.put(parts[0], parts[1]);
            }
        }
        var reader = new PcdReader(header);
        ByteBuffer data =
                ByteBuffer.wrap(bytes).position((int) text.position()).slice().order(ByteOrder.LITTLE_ENDIAN);
        return switch (header.required("DATA").toLowerCase(Locale.ROOT)) {
            case "ascii" -> reader.text(text);
            case "binary" -> reader.binary(data, false);
            case "binary_compressed" -> reader.binary(expanded(data), true);
            default -> throw header.invalid("DATA", "ascii, binary or binary_compressed");
        };
    }

    private List<Vec3> text(TextInput text) throws IOException {
        List<Vec3> all = new ArrayList<>();
        double[] values = new double[counts.length];
        for (int n = 0; n < points; n++) {
            for (int field = 0; field < values.length; field++) {
                for (long part = 0; part < counts[field]; part++) {
                    values[field] = text.number();
                }
            }
            all.add(new Vec3(values[axes[0]], values[axes[1]], values[axes[2]]));
        }
        return all;
    }

    /** A compressed file holds all of one field before the next, and a plain one all of one point. */
    private List<Vec3> binary(ByteBuffer data, boolean byField) throws IOException {
        long[] starts = new long[sizes.length + 1];
        for (int field = 0; field < sizes.length; field++) {
            starts[field + 1] = starts[field] + sizes[field] * counts[field];
        }
        long pointBytes = starts[sizes.length];
        if ((double) pointBytes * points > data.remaining()) {
            throw new EOFException();
        }
        double[][] values = new double[3][points];
        for (int axis = 0; axis < 3; axis++) {
            int field = axes[axis];
            ScalarType type = type(field);
            long first = byField ? starts[field] * points : starts[field];
            long stride = byField ? starts[field + 1] - starts[field] : pointBytes;
            Arrays.setAll(values[axis], n -> type.read(data, (int) (first + n * stride)));
        }
        List<Vec3> all = new ArrayList<>();
        for (int n = 0; n < points; n++) {
            all.add(new Vec3(values[0][n], values[1][n], values[2][n]));
        }
        return all;
    }

    private ScalarType type(int field) {
        String[] types = Fields.words(header.required("TYPE"));
        return switch ((field < types.length ? types[field] : "") + sizes[field]) {
            case "F4" -> ScalarType.FLOAT32;
            case "F8" -> ScalarType.FLOAT64;
            case "I2" -> ScalarType.INT16;
            case "I4" -> ScalarType.INT32;
            default -> throw header.invalid("TYPE", "F for x, y and z, with a SIZE of 4 or 8");
        };
    }

    /** LZF: a control byte under 32 begins a run of literals, and any other a copy of earlier output. */
    private static ByteBuffer expanded(ByteBuffer packed) throws IOException {
        if (packed.remaining() < 8
                || Integer.toUnsignedLong(packed.getInt(4)) > (long) MAX_EXPANSION * packed.limit()) {
            throw new EOFException();
        }
        try {
            byte[] out = new byte[packed.getInt(4)];
            for (int at = 8, filled = 0; filled < out.length; ) {
                int control = packed.get(at++) & 255;
                if (control < 32) {
                    packed.get(at, out, filled, control + 1);
                    at += control + 1;
                    filled += control + 1;
                    continue;
                }
                int length = 2 + (control >> 5) + (control >> 5 == 7 ? packed.get(at++) & 255 : 0);
                int back = 1 + ((control & 31) << 8) + (packed.get(at++) & 255);
                for (int end = filled + length; filled < end; filled++) {
                    out[filled] = out[filled - back];
                }
            }
            return ByteBuffer.wrap(out).order(ByteOrder.LITTLE_ENDIAN);
        } catch (IndexOutOfBoundsException | NegativeArraySizeException e) {
            throw new IOException("its compressed points do not unpack", e);
        }
    }
}
