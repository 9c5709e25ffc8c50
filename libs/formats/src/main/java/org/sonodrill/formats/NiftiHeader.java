package org.sonodrill.formats;

import static org.sonodrill.formats.ScalarType.FLOAT32;
import static org.sonodrill.formats.ScalarType.FLOAT64;
import static org.sonodrill.formats.ScalarType.INT16;
import static org.sonodrill.formats.ScalarType.INT32;
import static org.sonodrill.formats.ScalarType.INT64;
import static org.sonodrill.formats.ScalarType.INT8;
import static org.sonodrill.formats.ScalarType.UINT16;
import static org.sonodrill.formats.ScalarType.UINT32;
import static org.sonodrill.formats.ScalarType.UINT64;
import static org.sonodrill.formats.ScalarType.UINT8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/** The fields of a NIfTI-1, NIfTI-2 or Analyze header. Each is found at one offset in version 1 and another in 2. */
final class NiftiHeader {
    private static final int LENGTH_1 = 348;
    private static final int LENGTH_2 = 540;
    private static final double AGREEMENT_METRES = 1e-4;
    private static final Map<Integer, ScalarType> TYPES = Map.of(
            2, UINT8, 4, INT16, 8, INT32, 16, FLOAT32, 64, FLOAT64, 256, INT8, 512, UINT16, 768, UINT32, 1024, INT64,
            1280, UINT64);

    private final Path file;
    private final ByteBuffer bytes;
    private final boolean second;

    NiftiHeader(Path file, InputStream in) throws IOException {
        this.file = file;
        byte[] start = in.readNBytes(4);
        if (!begins(start)) {
            throw new BadInputException(file, "is not a NIfTI header. Export the volume again.");
        }
        ByteOrder order = start[0] == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        int length = ByteBuffer.wrap(start).order(order).getInt();
        bytes = ByteBuffer.allocate(length).order(order);
        second = length == LENGTH_2;
        if (in.readNBytes(bytes.array(), 4, length - 4) < length - 4) {
            throw new EOFException();
        }
    }

    static boolean begins(byte[] start) {
        int first = start.length < 4 ? 0 : ByteBuffer.wrap(start).getInt();
        return IntStream.of(first, Integer.reverseBytes(first)).anyMatch(n -> n == LENGTH_1 || n == LENGTH_2);
    }

    static short codeOf(ScalarType type) {
        return TYPES.keySet().stream()
                .filter(code -> TYPES.get(code) == type)
                .findFirst()
                .orElseThrow()
                .shortValue();
    }

    String format() {
        return isAnalyze() ? "Analyze" : second ? "NIfTI-2" : "NIfTI-1";
    }

    int length() {
        return bytes.capacity();
    }

    ByteOrder order() {
        return bytes.order();
    }

    boolean holdsData() {
        return magic().startsWith("n+");
    }

    long dataOffset() {
        long offset = second ? bytes.getLong(168) : (long) bytes.getFloat(108);
        return Math.max(offset, holdsData() ? length() + 4L : 0);
    }

    ScalarType type() {
        int code = bytes.getShort(second ? 12 : 70);
        ScalarType type = TYPES.get(code);
        if (type == null) {
            throw new BadInputException(
                    file,
                    "has NIfTI data type " + code + ", which is colour, complex or unknown."
                            + " Export it with one whole or floating-point number per voxel.");
        }
        return type;
    }

    long[] sizes() {
        long rank = dim(0);
        if (rank < 1 || rank > 7) {
            throw new BadInputException(file, "has a damaged header with " + rank + " dimensions. Export it again.");
        }
        return IntStream.rangeClosed(1, (int) rank).mapToLong(this::dim).toArray();
    }

    /** A slope of zero or NaN means that the values are stored unscaled. */
    boolean isScaled() {
        return slope() != 0 && Double.isFinite(slope()) && !(slope() == 1 && intercept() == 0);
    }

    double slope() {
        return real(112, 176, 0);
    }

    double intercept() {
        double intercept = real(112, 176, 1);
        return Double.isFinite(intercept) ? intercept : 0;
    }

    int qformCode() {
        return isAnalyze() ? 0 : second ? bytes.getInt(344) : bytes.getShort(252);
    }

    int sformCode() {
        return isAnalyze() ? 0 : second ? bytes.getInt(348) : bytes.getShort(254);
    }

    /** Takes the sform before the qform, as nibabel does. Where they mirror each other, neither is trusted. */
    Placement placement(List<String> warnings) {
        boolean hasQform = qformCode() > 0;
        boolean hasSform = sformCode() > 0;
        if (!hasQform && !hasSform) {
            return inMetres(Vec3.ZERO, Vec3.X.times(spacing(1)), Vec3.Y.times(spacing(2)), Vec3.Z.times(spacing(3)))
                    .doubted("states no orientation (it has neither a qform nor an sform)");
        }
        if (!hasSform) {
            return qform();
        }
        Placement sform = inMetres(column(3), column(0), column(1), column(2));
        if (hasQform && Math.abs(sform.handedness()) != 1) {
            warnings.add("its sform is empty or damaged, so its qform is used.");
            return qform();
        }
        if (hasQform && sform.handedness() * qform().handedness() < 0) {
            return sform.doubted("has a qform and an sform that are mirror images of each other");
        }
        double gap = hasQform ? sform.greatestDistanceTo(qform(), sizes()) : 0;
        if (gap > AGREEMENT_METRES) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "its qform and sform differ by up to %.1f mm. The sform is used; other programs may use the qform.",
                    gap * 1000));
        }
        return sform;
    }

    private Placement qform() {
        Vec3 v = new Vec3(real(256, 352, 0), real(256, 352, 1), real(256, 352, 2));
        // For a half turn, rounding leaves a² near zero on either side, and its root would be a visible angle.
        boolean halfTurn = 1 - v.dot(v) < (second ? 1e-15 : 1e-7);
        double a = halfTurn ? 0 : Math.sqrt(1 - v.dot(v));
        Vec3 u = halfTurn ? v.times(1 / v.norm()) : v;
        double qfac = real(76, 104, 0) < 0 ? -1 : 1;
        Placement placement = inMetres(
                new Vec3(real(256, 352, 3), real(256, 352, 4), real(256, 352, 5)),
                rotate(a, u, Vec3.X).times(spacing(1)),
                rotate(a, u, Vec3.Y).times(spacing(2)),
                rotate(a, u, Vec3.Z).times(spacing(3) * qfac));
        for (int axis = 1; axis <= Math.min(3, dim(0)); axis++) {
            if (!(real(76, 104, axis) > 0) && dim(axis) > 1) {
                return placement.doubted("has a voxel size (pixdim) that is not positive");
            }
        }
        return v.norm() < 1.001 ? placement : placement.doubted("has a qform that is not a rotation");
    }

    private static Vec3 rotate(double a, Vec3 u, Vec3 x) {
        // x + 2 u × (u × x + a x), for the unit quaternion (a, u)
        return x.plus(u.cross(u.cross(x).plus(x.times(a))).times(2));
    }

    private Placement inMetres(Vec3 origin, Vec3 i, Vec3 j, Vec3 k) {
        int unit = isAnalyze() ? 0 : (second ? bytes.getInt(500) : bytes.get(123)) & 7;
        return Placement.of(origin, i, j, k).scaled(unit == 1 ? 1 : unit == 3 ? 1e-6 : 1e-3);
    }

    private Vec3 column(int n) {
        return new Vec3(real(280, 400, n), real(280, 400, 4 + n), real(280, 400, 8 + n));
    }

    private double spacing(int axis) {
        double spacing = Math.abs(real(76, 104, axis));
        return spacing > 0 ? spacing : 1;
    }

    private long dim(int n) {
        return second ? bytes.getLong(16 + 8 * n) : bytes.getShort(40 + 2 * n);
    }

    private double real(int offset1, int offset2, int n) {
        return second ? bytes.getDouble(offset2 + 8 * n) : bytes.getFloat(offset1 + 4 * n);
    }

    private boolean isAnalyze() {
        return !Set.of("n+1", "ni1", "n+2", "ni2").contains(magic());
    }

    private String magic() {
        return new String(bytes.array(), second ? 4 : 344, 3, StandardCharsets.ISO_8859_1);
    }
}
