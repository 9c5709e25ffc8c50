package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.function.Executable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Writes a phantom as the specifications say, with none of the readers' code. */
final class Samples {
    private Samples() {}

    private interface Packer {
        OutputStream wrap(OutputStream out) throws IOException;
    }

    static void assertRefused(String cause, Executable reading) {
        String message = assertThrows(BadInputException.class, reading).getMessage();
        assertTrue(message.contains(cause), message);
    }

    /** Joins byte arrays, whole buffers and texts. */
    static byte[] join(Object... parts) {
        var out = new ByteArrayOutputStream();
        for (Object part : parts) {
            if (part instanceof ByteBuffer buffer) {
                IntStream.range(0, buffer.capacity()).forEach(at -> out.write(buffer.get(at)));
                continue;
            }
            out.writeBytes(
                    part instanceof byte[] bytes ? bytes : part.toString().getBytes(StandardCharsets.UTF_8));
        }
        return out.toByteArray();
    }

    static Path write(Path file, Object... parts) {
        try {
            Files.createDirectories(file.getParent());
            return Files.write(file, join(parts));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] gzip(byte[] bytes) {
        return pack(bytes, GZIPOutputStream::new);
    }

    static byte[] zlib(byte[] bytes) {
        return pack(bytes, DeflaterOutputStream::new);
    }

    static byte[] bzip2(byte[] bytes) {
        return pack(bytes, out -> new BZip2CompressorOutputStream(out, 1));
    }

    static Vec3 lps(Vec3 ras) {
        return new Vec3(-ras.x(), -ras.y(), ras.z());
    }

    static String spelt(String separator, Vec3... vectors) {
        return Stream.of(vectors)
                .map(v -> v.x() + separator + v.y() + separator + v.z())
                .collect(Collectors.joining(separator));
    }

    /** Returns the 352 bytes before the voxels, with an sform and a qform. */
    static ByteBuffer nifti1(Phantom phantom, ByteOrder order) {
        ByteBuffer header = ByteBuffer.allocate(352).order(order).putInt(0, 348);
        header.putShort(40, (short) 3).putShort(70, (short) 4).putShort(72, (short) 16);
        header.putFloat(108, 352).putShort(252, (short) 1).putShort(254, (short) 1);
        double[] pixdim = pixdim(phantom);
        double[] forms = forms(phantom);
        for (int n = 0; n < 3; n++) {
            header.putShort(42 + 2 * n, (short) phantom.size(n));
        }
        for (int n = 0; n < pixdim.length; n++) {
            header.putFloat(76 + 4 * n, (float) pixdim[n]);
        }
        for (int n = 0; n < forms.length; n++) {
            header.putFloat(256 + 4 * n, (float) forms[n]);
        }
        return header.put(344, join("n+1"));
    }

    static ByteBuffer nifti2(Phantom phantom, ByteOrder order) {
        ByteBuffer header = ByteBuffer.allocate(544).order(order).putInt(0, 540);
        header.putShort(12, (short) 4).putShort(14, (short) 16).putLong(16, 3);
        header.putLong(168, 544).putInt(344, 1).putInt(348, 1);
        for (int n = 0; n < 3; n++) {
            header.putLong(24 + 8 * n, phantom.size(n));
        }
        header.slice(104, 64).order(order).asDoubleBuffer().put(pixdim(phantom));
        header.slice(352, 144).order(order).asDoubleBuffer().put(forms(phantom));
        return header.put(4, join("n+2\0\r\n\032\n"));
    }

    /** Returns a header for raw little-endian shorts, without its closing blank line. */
    static String nrrd(Phantom phantom, String space, UnaryOperator<Vec3> fromRas) {
        return """
                NRRD0005
                # A comment: with a colon
                type: short
                dimension: 3
                sizes: %s %s %s
                space: %s
                space directions: (%s) (%s) (%s)
                space origin: (%s)
                endian: little
                encoding: raw
                """.formatted(
                        phantom.size(0),
                        phantom.size(1),
                        phantom.size(2),
                        space,
                        spelt(",", fromRas.apply(phantom.step(0))),
                        spelt(",", fromRas.apply(phantom.step(1))),
                        spelt(",", fromRas.apply(phantom.step(2))),
                        spelt(",", fromRas.apply(phantom.origin())));
    }

    static String nrrd(Phantom phantom) {
        return nrrd(phantom, "left-posterior-superior", Samples::lps);
    }

    /** Returns a header for raw little-endian shorts, without its ElementDataFile. */
    static String metaImage(Phantom phantom) {
        List<Vec3> steps = List.of(lps(phantom.step(0)), lps(phantom.step(1)), lps(phantom.step(2)));
        return """
                ObjectType = Image
                NDims = 3
                TransformMatrix = %s
                Offset = %s
                ElementSpacing = %s %s %s
                DimSize = %s %s %s
                ElementType = MET_SHORT
                """.formatted(
                        spelt(" ", steps.stream().map(Vec3::unit).toArray(Vec3[]::new)),
                        spelt(" ", lps(phantom.origin())),
                        steps.get(0).norm(),
                        steps.get(1).norm(),
                        steps.get(2).norm(),
                        phantom.size(0),
                        phantom.size(1),
                        phantom.size(2));
    }

    private static double[] pixdim(Phantom p) {
        double qfac = Math.signum(p.step(0).cross(p.step(1)).dot(p.step(2)));
        return new double[] {qfac, p.step(0).norm(), p.step(1).norm(), p.step(2).norm()};
    }

    /** The quaternion, its offset, and the three rows of the sform. */
    private static double[] forms(Phantom p) {
        Rotation q = Rotation.ofAxes(
                p.step(0).unit(), p.step(1).unit(), p.step(2).unit().times(pixdim(p)[0]));
        double sign = q.w() < 0 ? -1 : 1;
        Vec3 o = p.origin();
        Vec3 i = p.step(0);
        Vec3 j = p.step(1);
        Vec3 k = p.step(2);
        return new double[] {
            sign * q.x(),
            sign * q.y(),
            sign * q.z(),
            o.x(),
            o.y(),
            o.z(),
            i.x(),
            j.x(),
            k.x(),
            o.x(),
            i.y(),
            j.y(),
            k.y(),
            o.y(),
            i.z(),
            j.z(),
            k.z(),
            o.z()
        };
    }

    private static byte[] pack(byte[] bytes, Packer packer) {
        var packed = new ByteArrayOutputStream();
        try (OutputStream out = packer.wrap(packed)) {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }
}
