package org.sonodrill.formats;

import static org.sonodrill.formats.DicomLabelSample.contour;
import static org.sonodrill.formats.DicomLabelSample.segment;
import static org.sonodrill.formats.Phantom.PLAIN;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.codec.Codec;
import org.sonodrill.formats.codec.CodedFrame;
import org.sonodrill.formats.codec.FrameFormat;
import org.sonodrill.geometry.Vec3;

/**
 * What Jazzer calls, by way of benchmarks/fuzz/run. A reader may read or refuse an input. Anything else is a finding,
 * and so is a few kilobytes that fill the heap.
 */
public final class ReaderFuzzer {
    private static String target = "";
    private static Path file;

    private ReaderFuzzer() {}

    /** The arguments are the target and an empty folder to work in. */
    public static void fuzzerInitialize(String[] arguments) {
        target = arguments[0];
        file = Path.of(arguments[1], "input." + target);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (target.equals("codec")) {
            decode(input);
            return;
        }
        try {
            Inspection.of(Samples.write(file, input));
        } catch (BadInputException e) {
            if (e.getCause() instanceof OutOfMemoryError || !e.getMessage().startsWith(file.toString())) {
                throw e;
            }
        }
    }

    /** Four bytes stand for the DICOM header: the codec, the columns, the rows and the bits. */
    private static void decode(byte[] input) {
        if (input.length < 4) {
            return;
        }
        var format = new FrameFormat((input[1] & 63) + 1, (input[2] & 63) + 1, 8 << (input[3] & 1), input[3] < 0);
        try {
            int[] samples = List.of(Codec.values())
                    .get(input[0] & 3)
                    .decode(Arrays.copyOfRange(input, 4, input.length), format);
            if (samples.length != format.columns() * format.rows()) {
                throw new AssertionError("a frame of " + samples.length + " samples");
            }
        } catch (IOException refused) {
            // As it should be.
        }
    }

    /** Writes the sound files that a target starts from into a folder. */
    public static void main(String[] arguments) {
        List<byte[]> seeds = seeds(arguments[0]);
        for (int n = 0; n < seeds.size(); n++) {
            Samples.write(Path.of(arguments[1], "seed" + n), seeds.get(n));
        }
    }

    static List<byte[]> seeds(String target) {
        return switch (target) {
            case "codec" ->
                CodedFrame.all().stream().map(ReaderFuzzer::withHeader).toList();
            case "dcm" -> dicom();
            case "vtk", "vtp" -> models(target);
            case "obj" -> {
                byte[] box = MeshSample.box(Vec3.ZERO, new Vec3(20, 20, 20), 1).obj("SPACE=LPS");
                String part =
                        "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf -4 -2 -3\nf -4/1 -3/1 -1/1\nf -3 -2 -1\nf -2 -4 -1\n";
                yield List.of(box, Samples.join("o spine\ng L1\n", part, "g L2\nusemtl bone\n", part));
            }
            default -> throw new IllegalArgumentException("no target " + target);
        };
    }

    private static byte[] withHeader(CodedFrame frame) {
        FrameFormat format = frame.format();
        byte[] header = {
            (byte) Arrays.asList(Codec.values()).indexOf(frame.codec()),
            (byte) (format.columns() - 1),
            (byte) (format.rows() - 1),
            (byte) (format.bitsAllocated() / 16)
        };
        return Samples.join(header, frame.bytes());
    }

    private static List<byte[]> dicom() {
        List<byte[]> seeds = new ArrayList<>();
        for (String syntax : List.of(DicomSample.IMPLICIT, DicomSample.EXPLICIT, DicomSample.BIG_ENDIAN)) {
            // Uneven, and with a copy.
            seeds.add(DicomSample.enhanced(IntStream.of(0, 3, 1, 1, 4)
                            .mapToObj(k -> DicomSample.slice(PLAIN, k))
                            .toList())
                    .file(syntax));
        }
        seeds.add(DicomSample.slice(PLAIN, 0).file(DicomSample.DEFLATED));
        for (Codec codec : Codec.values()) {
            CodedFrame frame = DicomCompressionTest.framesOf(codec).get(0);
            seeds.add(DicomCompressionTest.enhanced(frame, 2, 2, codec == Codec.RLE ? 1 << 16 : 400, false));
        }
        seeds.addAll(labels());
        return seeds;
    }

    static List<byte[]> labels() {
        int[] some =
                IntStream.range(0, DicomLabelSample.AREA).map(n -> n / 9 % 3).toArray();
        DicomSample code = DicomLabelSample.code("14293000", "SCT", "L2 vertebra");
        Stream<DicomSample> segmentations = Stream.of("BINARY", "FRACTIONAL", "LABELMAP")
                .map(type -> new DicomLabelSample()
                        .frame(1, 0, some)
                        .frame(2, 0, some)
                        .frame(1, 4, some)
                        .segmentation(
                                type, 2, segment(1, "L1"), segment(2, "L2").with(0x0062000F, code)));
        DicomSample contours = DicomLabelSample.structureSet(
                "L1", contour(0, 1, 1, 9, 1, 9, 9, 1, 9), contour(0, 3, 3, 6, 3, 5, 6), contour(2.5, 1, 1, 9, 1, 9, 9));
        return Stream.concat(segmentations, Stream.of(contours))
                .map(sample -> sample.file(DicomSample.IMPLICIT))
                .toList();
    }

    private static List<byte[]> models(String extension) {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/vtk"))) {
            List<byte[]> seeds = new ArrayList<>();
            for (Path model : files.sorted().toList()) {
                if (model.toString().endsWith(extension)) {
                    seeds.add(Files.readAllBytes(model));
                }
            }
            return seeds;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
