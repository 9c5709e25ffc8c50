package org.sonodrill.formats;

import static org.sonodrill.formats.DicomSample.ORIENTATION;
import static org.sonodrill.formats.DicomSample.PIXELS;
import static org.sonodrill.formats.DicomSample.POSITION;
import static org.sonodrill.formats.DicomSample.SPACING;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes SEG and RTSTRUCT files on axial pixels of 1 mm, whose column and row are x and y in LPS. */
final class DicomLabelSample {
    /** Odd, so that frames of single bits share bytes. */
    static final int COLUMNS = 13;

    static final int ROWS = 11;
    static final int AREA = COLUMNS * ROWS;
    static final int FRAME_OF_REFERENCE = 0x00200052;

    private final List<DicomSample> frames = new ArrayList<>();
    private final List<int[]> pixels = new ArrayList<>();

    /** A label map has no segment for a frame. */
    DicomLabelSample frame(int segment, double z, int[] values) {
        DicomSample groups = new DicomSample().with(0x00209113, new DicomSample().put(POSITION, "DS", "0\\0\\" + z));
        frames.add(segment == 0 ? groups : groups.with(0x0062000A, new DicomSample().word(0x0062000B, segment)));
        pixels.add(values);
        return this;
    }

    DicomSample segmentation(String type, double stepMm, DicomSample... segments) {
        int[] values = pixels.stream().flatMapToInt(Arrays::stream).toArray();
        byte[] bytes = new byte[values.length];
        var bits = new BitSet();
        for (int n = 0; n < values.length; n++) {
            bytes[n] = (byte) values[n];
            bits.set(n, values[n] != 0);
        }
        boolean binary = type.equals("BINARY");
        DicomSample shared = new DicomSample()
                .with(0x00209116, new DicomSample().put(ORIENTATION, "DS", "1\\0\\0\\0\\1\\0"))
                .with(0x00289110, new DicomSample().put(SPACING, "DS", "1\\1").put(0x00180088, "DS", stepMm));
        return new DicomSample()
                .put(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.66.4")
                .put(FRAME_OF_REFERENCE, "UI", "2.25.5")
                .put(0x00280008, "IS", frames.size())
                .word(0x00280010, ROWS)
                .word(0x00280011, COLUMNS)
                .word(0x00280100, binary ? 1 : 8)
                .put(0x00620001, "CS", type)
                .with(0x00620002, segments)
                .word(0x0062000E, 200)
                .with(0x52009229, shared)
                .with(0x52009230, frames.toArray(DicomSample[]::new))
                .put(PIXELS, "OB", binary ? Arrays.copyOf(bits.toByteArray(), (values.length + 7) / 8) : bytes);
    }

    static DicomSample segment(int number, String label) {
        return new DicomSample().word(0x00620004, number).put(0x00620005, "LO", label);
    }

    static DicomSample code(String value, String scheme, String meaning) {
        return new DicomSample()
                .put(0x00080100, "SH", value)
                .put(0x00080102, "SH", scheme)
                .put(0x00080104, "LO", meaning);
    }

    /** The corners are pairs of x and y. */
    static DicomSample contour(double z, double... corners) {
        return contour(IntStream.range(0, corners.length / 2)
                .mapToObj(n -> corners[2 * n] + "\\" + corners[2 * n + 1] + "\\" + z)
                .collect(Collectors.joining("\\")));
    }

    static DicomSample contour(String points) {
        return new DicomSample()
                .put(0x30060042, "CS", "CLOSED_PLANAR")
                .put(0x30060046, "IS", points.split("\\\\", -1).length / 3)
                .put(0x30060050, "DS", points);
    }

    static DicomSample structureSet(String name, DicomSample... contours) {
        return new DicomSample()
                .put(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.481.3")
                .with(
                        0x30060020,
                        new DicomSample()
                                .put(0x30060022, "IS", 70)
                                .put(0x30060024, "UI", "2.25.5")
                                .put(0x30060026, "LO", name))
                .with(0x30060039, new DicomSample().with(0x30060040, contours).put(0x30060084, "IS", 70));
    }
}
