package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The code-blocks of one resolution in one part of a tile, which gather their bytes from a packet a layer (T.800, B.10). */
final class Precinct {
    private static final int START_OF_PACKET = 0xff91;
    private static final int END_OF_HEADER = 0xff92;

    /** One subband's code-blocks, row by row. */
    private record Band(Subband kind, List<CodeBlock> blocks, TagTree firstLayers, TagTree zeroPlanes) {}

    private final CodingStyle style;
    private final int resolution;
    private final Box whole;
    private final int column;
    private final int row;

    /** Empty until a packet holds something. */
    private final List<Band> bands = new ArrayList<>();

    Precinct(CodingStyle style, int resolution, Box whole, int column, int row) {
        this.style = style;
        this.resolution = resolution;
        this.whole = whole;
        this.column = column;
        this.row = row;
    }

    /** Returns where this begins at full resolution. */
    long left() {
        return (long) column << (style.log2PrecinctWidth(resolution) + style.levels - resolution);
    }

    long top() {
        return (long) row << (style.log2PrecinctHeight(resolution) + style.levels - resolution);
    }

    void readPacket(Bytes in, int layer) throws IOException {
        if (in.startsWith(START_OF_PACKET)) {
            in.take(6);
        }
        var header = new StuffedBits(in);
        List<CodeBlock.Contribution> contributions = new ArrayList<>();
        if (header.bit() == 1) {
            if (bands.isEmpty()) {
                Subband.of(resolution).forEach(kind -> bands.add(band(kind)));
            }
            for (Band band : bands) {
                for (int n = 0; n < band.blocks().size(); n++) {
                    CodeBlock block = band.blocks().get(n);
                    if (isIncluded(band, n, layer, header)) {
                        contributions.addAll(block.readLengths(header, newPasses(header)));
                    }
                }
            }
        }
        header.finish();
        if (in.startsWith(END_OF_HEADER)) {
            in.u16();
        }
        for (CodeBlock.Contribution contribution : contributions) {
            in.take(contribution.length()).copyTo(contribution.segment());
        }
    }

    private boolean isIncluded(Band band, int index, int layer, StuffedBits header) throws IOException {
        CodeBlock block = band.blocks().get(index);
        if (block.passes() > 0) {
            return header.bit() == 1;
        }
        if (band.firstLayers().valueBelow(index, layer + 1, header) > layer) {
            return false;
        }
        int planes = style.bitPlanes(resolution, band.kind());
        block.setPlanes(planes - band.zeroPlanes().valueBelow(index, planes, header));
        return true;
    }

    /** Table B.4. */
    private static int newPasses(StuffedBits header) throws IOException {
        int passes = 1;
        for (int bits : new int[] {1, 1, 2, 5}) {
            int value = header.bits(bits);
            passes += value;
            if (value != (1 << bits) - 1) {
                return passes;
            }
        }
        return passes + header.bits(7);
    }

    private Band band(Subband kind) {
        int halvings = resolution == 0 ? 0 : 1;
        Box box = (resolution == 0 ? whole : whole.halved(kind.oddX, kind.oddY))
                .inCell(
                        column,
                        row,
                        style.log2PrecinctWidth(resolution) - halvings,
                        style.log2PrecinctHeight(resolution) - halvings);
        Box cells = box.cells(style.log2BlockWidth, style.log2BlockHeight);
        List<CodeBlock> blocks = new ArrayList<>();
        for (int y = cells.y0(); y < cells.y1(); y++) {
            for (int x = cells.x0(); x < cells.x1(); x++) {
                blocks.add(new CodeBlock(box.inCell(x, y, style.log2BlockWidth, style.log2BlockHeight), style));
            }
        }
        return new Band(
                kind, blocks, new TagTree(cells.width(), cells.height()), new TagTree(cells.width(), cells.height()));
    }

    /** Puts each coefficient at its place among the resolution's samples, where the subbands are interleaved. */
    void decodeInto(double[] samples) throws IOException {
        int stride = resolution == 0 ? 1 : 2;
        for (Band band : bands) {
            double halfStep = style.stepSize(resolution, band.kind()) / 2;
            for (CodeBlock block : band.blocks()) {
                if (block.passes() == 0) {
                    continue;
                }
                int[] halves = BitPlanes.decode(block, band.kind(), style);
                Box box = block.box;
                for (int y = box.y0(), n = 0; y < box.y1(); y++) {
                    int at = (stride * y + band.kind().oddY - whole.y0()) * whole.width()
                            + (stride * box.x0() + band.kind().oddX - whole.x0());
                    for (int x = 0; x < box.width(); x++, n++, at += stride) {
                        int truncated = halves[n] / 2;
                        samples[at] = style.reversible ? truncated : halves[n] * halfStep;
                    }
                }
            }
        }
    }
}
