package org.sonodrill.formats.codec;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** One tile of JPEG 2000: hands its packets to its precincts (T.800, B.12), and builds it up resolution by resolution. */
final class Tile {
    private Tile() {}

    /** Returns the tile's samples, row by row, before rounding and the shift of their level. */
    static double[] decode(Box tile, CodingStyle style, Bytes packets) throws IOException {
        Box[] boxes = new Box[style.levels + 1];
        boxes[style.levels] = tile;
        for (int r = style.levels; r > 0; r--) {
            boxes[r - 1] = boxes[r].halved(0, 0);
        }
        List<List<Precinct>> resolutions = precincts(boxes, style, packets.remaining());
        readPackets(tile, resolutions, style, packets);
        double[] samples = new double[0];
        for (int r = 0; r <= style.levels; r++) {
            double[] lower = samples;
            samples = new double[boxes[r].width() * boxes[r].height()];
            for (Precinct precinct : resolutions.get(r)) {
                precinct.decodeInto(samples);
            }
            if (r > 0) {
                Wavelet.synthesise(samples, boxes[r], lower, style.reversible);
            }
        }
        return samples;
    }

    private static List<List<Precinct>> precincts(Box[] boxes, CodingStyle style, int bytes) throws EOFException {
        List<List<Precinct>> resolutions = new ArrayList<>();
        long packets = 0;
        for (int r = 0; r < boxes.length; r++) {
            Box cells = boxes[r].cells(style.log2PrecinctWidth(r), style.log2PrecinctHeight(r));
            // Even an empty packet takes a byte.
            packets += (long) cells.width() * cells.height() * style.layers;
            if (packets > bytes) {
                throw new EOFException();
            }
            List<Precinct> precincts = new ArrayList<>();
            for (int row = cells.y0(); row < cells.y1(); row++) {
                for (int column = cells.x0(); column < cells.x1(); column++) {
                    precincts.add(new Precinct(style, r, boxes[r], column, row));
                }
            }
            resolutions.add(precincts);
        }
        return resolutions;
    }

    private static void readPackets(Box tile, List<List<Precinct>> resolutions, CodingStyle style, Bytes packets)
            throws IOException {
        List<Precinct> all = resolutions.stream().flatMap(List::stream).toList();
        // Each group has all its layers before the next group has any. The sort keeps ties in order of resolution.
        List<List<Precinct>> groups = switch (style.progression) {
            case LRCP -> List.of(all);
            case RLCP -> resolutions;
            case RPCL -> all.stream().map(List::of).toList();
            case PCRL, CPRL ->
                all.stream()
                        .sorted(Comparator.<Precinct>comparingLong(one -> Math.max(tile.y0(), one.top()))
                                .thenComparingLong(one -> Math.max(tile.x0(), one.left())))
                        .map(List::of)
                        .toList();
        };
        for (List<Precinct> group : groups) {
            for (int layer = 0; layer < style.layers; layer++) {
                for (Precinct precinct : group) {
                    precinct.readPacket(packets, layer);
                }
            }
        }
    }
}
