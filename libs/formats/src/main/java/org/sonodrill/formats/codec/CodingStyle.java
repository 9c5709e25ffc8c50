package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.List;
import java.util.Map;

/** How a tile of JPEG 2000 is coded and quantised (T.800, A.6). */
final class CodingStyle {
    /** The order of the packets: by layer, resolution, component and position. */
    enum Progression {
        LRCP,
        RLCP,
        RPCL,
        PCRL,
        CPRL
    }

    private static final int CODING = 0xff52;
    private static final int COMPONENT_CODING = 0xff53;
    private static final int QUANTISATION = 0xff5c;
    private static final int COMPONENT_QUANTISATION = 0xff5d;
    private static final int NOT_QUANTISED = 0;
    private static final int DERIVED_STEPS = 1;
    private static final int MAX_LEVELS = 32;
    private static final int MANTISSA_BITS = 11;

    /** Each layer's packets visit every code-block, however few bytes they have. */
    private static final long MAX_BLOCK_VISITS = 1 << 22;

    final Progression progression;
    final int layers;
    final int levels;
    final int log2BlockWidth;
    final int log2BlockHeight;
    final boolean reversible;
    private final int blockStyle;
    private final int[] precinctSizes;
    private final int precision;
    private final int guardBits;

    /** Each subband's exponent and mantissa, from the lowest. */
    private final int[] steps;

    CodingStyle(Map<Integer, byte[]> main, Map<Integer, byte[]> tile, int precision) throws IOException {
        this.precision = precision;
        Bytes general = first(main, tile, CODING, CODING);
        general.u8();
        int order = general.u8();
        layers = general.u16();

        Bytes coding = first(main, tile, COMPONENT_CODING, CODING);
        boolean hasPrecincts = (coding.u8() & 1) != 0;
        boolean ofComponent =
                tile.containsKey(COMPONENT_CODING) || (!tile.containsKey(CODING) && main.containsKey(COMPONENT_CODING));
        coding.take(ofComponent ? 0 : 4);
        levels = coding.u8();
        log2BlockWidth = coding.u8() + 2;
        log2BlockHeight = coding.u8() + 2;
        blockStyle = coding.u8();
        int wavelet = coding.u8();
        reversible = wavelet == 1;
        if (blockStyle > 0x3f || wavelet > 1) {
            throw new UnsupportedCodingException("an extension of JPEG 2000");
        }
        if (order >= Progression.values().length
                || layers == 0
                || levels > MAX_LEVELS
                || log2BlockWidth + log2BlockHeight > 12) {
            throw new IOException("a JPEG 2000 frame has an impossible coding style");
        }
        progression = Progression.values()[order];
        precinctSizes = new int[levels + 1];
        for (int r = 0; r <= levels; r++) {
            precinctSizes[r] = hasPrecincts ? coding.u8() : 0xff;
            if (r > 0 && (log2PrecinctWidth(r) == 0 || log2PrecinctHeight(r) == 0)) {
                throw new IOException("a JPEG 2000 frame has precincts without a size");
            }
        }

        Bytes quantisation = first(main, tile, COMPONENT_QUANTISATION, QUANTISATION);
        guardBits = quantisation.peek(0) >> 5;
        int kind = quantisation.u8() & 0x1f;
        steps = new int[3 * levels + 1];
        for (int band = 0; band < steps.length; band++) {
            if (kind == DERIVED_STEPS && band > 0) {
                steps[band] = Math.max(0, steps[0] - (((band - 1) / 3) << MANTISSA_BITS));
            } else {
                steps[band] = kind == NOT_QUANTISED ? quantisation.u8() >> 3 << MANTISSA_BITS : quantisation.u16();
            }
        }
    }

    /** A tile's segment goes before the main header's, and in each, the component's before the general one. */
    private static Bytes first(Map<Integer, byte[]> main, Map<Integer, byte[]> tile, int ofComponent, int general)
            throws IOException {
        for (Map<Integer, byte[]> header : List.of(tile, main)) {
            for (int marker : new int[] {ofComponent, general}) {
                byte[] segment = header.get(marker);
                if (segment != null) {
                    Bytes bytes = new Bytes(segment);
                    bytes.take(marker == general ? 0 : 1);
                    return bytes;
                }
            }
        }
        throw new IOException("a JPEG 2000 frame does not say how it is coded");
    }

    void requireModest(Box image) throws IOException {
        Box blocks = image.cells(log2BlockWidth, log2BlockHeight);
        if ((long) blocks.width() * blocks.height() * layers > MAX_BLOCK_VISITS) {
            throw new UnsupportedCodingException("JPEG 2000 with " + layers + " layers of tiny code-blocks");
        }
    }

    int log2PrecinctWidth(int resolution) {
        return precinctSizes[resolution] & 15;
    }

    int log2PrecinctHeight(int resolution) {
        return precinctSizes[resolution] >> 4;
    }

    /** E.1: M = G + ε − 1. */
    int bitPlanes(int resolution, Subband band) {
        return guardBits + (step(resolution, band) >> MANTISSA_BITS) - 1;
    }

    /** E.1: Δ = 2^(R − ε) (1 + μ / 2¹¹), where R is the precision and a bit for each high-pass filter. */
    double stepSize(int resolution, Subband band) {
        int step = step(resolution, band);
        double mantissa = 1 + (double) (step & ((1 << MANTISSA_BITS) - 1)) / (1 << MANTISSA_BITS);
        return Math.scalb(mantissa, precision + band.oddX + band.oddY - (step >> MANTISSA_BITS));
    }

    private int step(int resolution, Subband band) {
        return steps[resolution == 0 ? 0 : 3 * (resolution - 1) + band.oddX + 2 * band.oddY];
    }

    /** D.6: says whether a code-block's pass, counted from 0, is stored as bare bits. */
    boolean isRaw(int pass) {
        return (blockStyle & 1) != 0 && pass >= 10 && pass % 3 != 0;
    }

    /** D.4: says whether the coder starts afresh after a pass. */
    boolean endsSegment(int pass) {
        return (blockStyle & 4) != 0 || isRaw(pass) != isRaw(pass + 1);
    }

    boolean resetsContexts() {
        return (blockStyle & 2) != 0;
    }

    boolean isVerticallyCausal() {
        return (blockStyle & 8) != 0;
    }

    boolean hasSegmentationSymbols() {
        return (blockStyle & 32) != 0;
    }
}
