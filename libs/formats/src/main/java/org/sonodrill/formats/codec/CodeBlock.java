package org.sonodrill.formats.codec;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The coded bytes of a rectangle of wavelet coefficients, as far as packets have brought them. */
final class CodeBlock {
    /** A magnitude and half a step below it must fit into an int. */
    private static final int MAX_PLANES = 30;

    /** The bytes that a packet's body adds to a segment. */
    record Contribution(ByteArrayOutputStream segment, int length) {}

    final Box box;

    /** The coder starts afresh with each. */
    final List<ByteArrayOutputStream> segments = new ArrayList<>();

    private final CodingStyle style;
    private int planes;
    private int passes;
    private int lengthBits = 3;

    CodeBlock(Box box, CodingStyle style) {
        this.box = box;
        this.style = style;
    }

    int planes() {
        return planes;
    }

    void setPlanes(int planes) {
        this.planes = planes;
    }

    int passes() {
        return passes;
    }

    /** T.800, B.10.7: reads a length for each segment that the new passes fall into. */
    List<Contribution> readLengths(StuffedBits header, int newPasses) throws IOException {
        int end = passes + newPasses;
        while (header.bit() == 1) {
            lengthBits++;
        }
        if (planes > MAX_PLANES || end > 3 * planes - 2 || lengthBits > 24) {
            throw new IOException("a JPEG 2000 frame has an impossible code-block");
        }
        List<Contribution> contributions = new ArrayList<>();
        while (passes < end) {
            if (passes == 0 || style.endsSegment(passes - 1)) {
                segments.add(new ByteArrayOutputStream());
            }
            int first = passes++;
            while (passes < end && !style.endsSegment(passes - 1)) {
                passes++;
            }
            int log2Passes = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(passes - first);
            contributions.add(
                    new Contribution(segments.get(segments.size() - 1), header.bits(lengthBits + log2Passes)));
        }
        return contributions;
    }
}
