package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decodes a code-block's coefficients from the top bit down, in three passes over each bit plane (T.800, annex D). */
final class BitPlanes {
    // A coefficient's flags: which neighbours are significant, which of the four nearest are negative, and its own
    // state.
    private static final int NORTH = 1;
    private static final int SOUTH = 2;
    private static final int WEST = 4;
    private static final int EAST = 8;
    private static final int NORTH_WEST = 16;
    private static final int NORTH_EAST = 32;
    private static final int SOUTH_WEST = 64;
    private static final int SOUTH_EAST = 128;
    private static final int NEIGHBOURS = 255;
    private static final int SIGN_SHIFT = 8;
    private static final int SIGNIFICANT = 1 << 12;
    private static final int VISITED = 1 << 13;
    private static final int REFINED = 1 << 14;

    // The contexts after the nine of significance.
    private static final int FIRST_SIGN = 9;
    private static final int FIRST_REFINEMENT = 14;
    private static final int RUN = 17;
    private static final int UNIFORM = 18;

    private static final int STRIPE = 4;
    private static final int SEGMENTATION_SYMBOL = 0b1010;

    private static final int[][] SIGNIFICANCE_CONTEXTS = Stream.of(Subband.values())
            .map(band -> IntStream.rangeClosed(0, NEIGHBOURS)
                    .map(neighbours -> significanceContext(band, neighbours))
                    .toArray())
            .toArray(int[][]::new);
    private static final int[] SIGN_VOTES =
            IntStream.range(0, 256).map(BitPlanes::signVote).toArray();

    private final MqDecoder coder = new MqDecoder(UNIFORM + 1);
    private final int width;
    private final int height;
    private final int[] significanceContexts;
    private final boolean causal;
    private final int[] halves;

    /** With a margin of one all round. */
    private final int[] flags;

    private final int stride;
    private @Nullable StuffedBits raw;

    private BitPlanes(Box box, Subband band, boolean causal) {
        width = box.width();
        height = box.height();
        significanceContexts = SIGNIFICANCE_CONTEXTS[band.oddX + 2 * band.oddY];
        this.causal = causal;
        halves = new int[width * height];
        stride = width + 2;
        flags = new int[stride * (height + 2)];
    }

    /** Returns the coefficients in half steps, each in the middle of the interval that its bits leave open. */
    static int[] decode(CodeBlock block, Subband band, CodingStyle style) throws IOException {
        var planes = new BitPlanes(block.box, band, style.isVerticallyCausal());
        Iterator<byte[]> segments =
                block.segments.stream().map(segment -> segment.toByteArray()).iterator();
        for (int pass = 0; pass < block.passes(); pass++) {
            if (pass == 0 || style.resetsContexts()) {
                planes.resetContexts();
            }
            if (pass == 0 || style.endsSegment(pass - 1)) {
                planes.start(segments.next(), style.isRaw(pass));
            }
            int half = 1 << (block.planes() - 1 - (pass + 2) / 3);
            switch (pass % 3) {
                case 1 -> planes.propagateSignificance(half);
                case 2 -> planes.refine(half);
                default -> planes.cleanUp(half, style.hasSegmentationSymbols());
            }
        }
        return planes.halves;
    }

    /** Table D.7. */
    private void resetContexts() {
        for (int context = 0; context <= UNIFORM; context++) {
            coder.setState(context, context == 0 ? 4 : context == RUN ? 3 : context == UNIFORM ? 46 : 0);
        }
    }

    private void start(byte[] segment, boolean isRaw) {
        raw = isRaw ? new StuffedBits(new Bytes(segment)) : null;
        coder.start(segment);
    }

    private int bit(int context) throws IOException {
        return raw == null ? coder.decode(context) : raw.bitOrOne();
    }

    private void propagateSignificance(int half) throws IOException {
        for (int top = 0; top < height; top += STRIPE) {
            int bottom = Math.min(height, top + STRIPE);
            for (int x = 0; x < width; x++) {
                for (int y = top, at = place(x, top); y < bottom; y++, at += stride) {
                    int own = flags[at];
                    if ((own & SIGNIFICANT) == 0 && (own & NEIGHBOURS) != 0) {
                        flags[at] |= VISITED;
                        if (bit(significanceContexts[own & NEIGHBOURS]) == 1) {
                            becomeSignificant(x, y, half);
                        }
                    }
                }
            }
        }
    }

    private void refine(int half) throws IOException {
        for (int top = 0; top < height; top += STRIPE) {
            int bottom = Math.min(height, top + STRIPE);
            for (int x = 0; x < width; x++) {
                for (int y = top, at = place(x, top); y < bottom; y++, at += stride) {
                    int own = flags[at];
                    if ((own & (SIGNIFICANT | VISITED)) == SIGNIFICANT) {
                        int kind = (own & REFINED) != 0 ? 2 : (own & NEIGHBOURS) != 0 ? 1 : 0;
                        int outwards = (2 * bit(FIRST_REFINEMENT + kind) - 1) * half;
                        halves[y * width + x] += halves[y * width + x] < 0 ? -outwards : outwards;
                        flags[at] |= REFINED;
                    }
                }
            }
        }
    }

    private void cleanUp(int half, boolean endsInSymbol) throws IOException {
        for (int top = 0; top < height; top += STRIPE) {
            int bottom = Math.min(height, top + STRIPE);
            for (int x = 0; x < width; x++) {
                int y = top;
                if (bottom - top == STRIPE && isQuiet(place(x, top))) {
                    if (coder.decode(RUN) == 0) {
                        continue;
                    }
                    y += uniformBits(2);
                    becomeSignificant(x, y++, half);
                }
                for (int at = place(x, y); y < bottom; y++, at += stride) {
                    int own = flags[at];
                    flags[at] &= ~VISITED;
                    if ((own & (SIGNIFICANT | VISITED)) == 0
                            && coder.decode(significanceContexts[own & NEIGHBOURS]) == 1) {
                        becomeSignificant(x, y, half);
                    }
                }
            }
        }
        if (endsInSymbol && uniformBits(4) != SEGMENTATION_SYMBOL) {
            throw new IOException("a code-block of a JPEG 2000 frame fails its check");
        }
    }

    private boolean isQuiet(int at) {
        return (flags[at] | flags[at + stride] | flags[at + 2 * stride] | flags[at + 3 * stride]) == 0;
    }

    private int uniformBits(int count) {
        int value = 0;
        for (int n = 0; n < count; n++) {
            value = value << 1 | coder.decode(UNIFORM);
        }
        return value;
    }

    /** Reads the sign, and tells the neighbours. */
    private void becomeSignificant(int x, int y, int half) throws IOException {
        int at = place(x, y);
        int vote = SIGN_VOTES[(flags[at] & 15) | (flags[at] >> SIGN_SHIFT & 15) << 4];
        int negative = raw == null ? coder.decode(FIRST_SIGN + Math.abs(vote)) ^ (vote >>> 31) : raw.bitOrOne();
        halves[y * width + x] = (3 - 6 * negative) * half;
        int signed = 1 | negative << SIGN_SHIFT;
        flags[at] |= SIGNIFICANT;
        flags[at - 1] |= EAST * signed;
        flags[at + 1] |= WEST * signed;
        flags[at + stride - 1] |= NORTH_EAST;
        flags[at + stride] |= NORTH * signed;
        flags[at + stride + 1] |= NORTH_WEST;
        if (!causal || y % STRIPE != 0) {
            flags[at - stride - 1] |= SOUTH_EAST;
            flags[at - stride] |= SOUTH * signed;
            flags[at - stride + 1] |= SOUTH_WEST;
        }
    }

    private int place(int x, int y) {
        return (y + 1) * stride + x + 1;
    }

    /** Table D.1. */
    private static int significanceContext(Subband band, int neighbours) {
        int horizontal = Integer.bitCount(neighbours & (WEST | EAST));
        int vertical = Integer.bitCount(neighbours & (NORTH | SOUTH));
        int diagonal = Integer.bitCount(neighbours) - horizontal - vertical;
        if (band == Subband.HH) {
            return diagonal >= 3 ? 8 : 3 * diagonal + Math.min(horizontal + vertical, diagonal == 2 ? 1 : 2);
        }
        int along = band == Subband.HL ? vertical : horizontal;
        int across = horizontal + vertical - along;
        return switch (along) {
            case 2 -> 8;
            case 1 -> across > 0 ? 7 : 5 + Math.min(diagonal, 1);
            default -> across > 0 ? 2 + across : Math.min(diagonal, 2);
        };
    }

    /** Tables D.2 and D.3, from four bits of significance and four of sign: the size is the context, the sign the guess. */
    private static int signVote(int nearest) {
        int balanceX = Integer.signum(signOf(nearest, WEST) + signOf(nearest, EAST));
        int balanceY = Integer.signum(signOf(nearest, NORTH) + signOf(nearest, SOUTH));
        return 3 * balanceX + balanceY;
    }

    private static int signOf(int nearest, int neighbour) {
        return (nearest & neighbour) == 0 ? 0 : (nearest >> 4 & neighbour) == 0 ? 1 : -1;
    }
}
