package org.sonodrill.formats;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.formats.codec.Codec;
import org.sonodrill.formats.codec.FrameFormat;
import org.sonodrill.formats.codec.UnsupportedCodingException;

/** Reads the stored values of grey frames, plain or compressed, with one pass through each file. */
final class DicomPixels {
    /** So many pixels of compressed frames wait, to be decoded on all cores. */
    private static final int BATCH_PIXELS = 1 << 22;

    private static final int MAX_FRAME_BYTES = 128 << 20;

    private record Waiting(Slice slice, Codec codec, ByteBuffer bytes) {}

    private final BiConsumer<Slice, double[]> sink;
    private final List<Waiting> waiting = new ArrayList<>();
    private long waitingSize;

    private DicomPixels(BiConsumer<Slice, double[]> sink) {
        this.sink = sink;
    }

    /**
     * Hands over each slice with its values before the rescale: file by file, in the order of their first mention, and
     * in each file frame by frame. The files have passed {@link DicomImage#requireReadable}.
     */
    static void read(Collection<Slice> slices, BiConsumer<Slice, double[]> sink) {
        Map<DicomImage, NavigableMap<Integer, Slice>> files = new LinkedHashMap<>();
        for (Slice slice : slices) {
            files.computeIfAbsent(slice.image(), image -> new TreeMap<>()).put(slice.frame(), slice);
        }
        var pixels = new DicomPixels(sink);
        files.forEach((image, wanted) -> open(image, in -> {
            Optional<Codec> codec = image.codec();
            if (codec.isPresent()) {
                pixels.readCompressed(image, in, codec.get(), wanted);
            } else {
                pixels.readPlain(image, in, wanted);
            }
        }));
        pixels.decodeWaiting();
    }

    /** Refuses a compressed file that is cut short, without decoding it. */
    static void requireFragments(DicomImage image) {
        open(image, in -> {
            if (in.skipFragments() <= image.frames()) {
                throw new EOFException();
            }
        });
    }

    private interface Reading {
        void from(DicomFile in) throws IOException;
    }

    private static void open(DicomImage image, Reading reading) {
        try (DicomFile in = new DicomFile(image.file)) {
            in.parse();
            reading.from(in);
        } catch (EOFException e) {
            throw Payload.cutShort(image.file);
        } catch (IOException e) {
            throw InputFiles.unreadable(image.file, e);
        }
    }

    private void readPlain(DicomImage image, DicomFile in, NavigableMap<Integer, Slice> wanted) throws IOException {
        decodeWaiting();
        int area = image.rows() * image.columns();
        long frameBits = (long) area * image.bitsAllocated();
        if (frameBits / Byte.SIZE > MAX_FRAME_BYTES) {
            throw new BadInputException(image.file, "has frames over the limit of 128 MiB." + DicomImage.CONVERT);
        }
        long consumed = 0;
        byte last = 0;
        for (Slice slice : wanted.values()) {
            // Frames of single bits follow one another without padding, so two may share a byte.
            long start = slice.frame() * frameBits;
            long from = Math.max(consumed, start / Byte.SIZE);
            long to = (start + frameBits + Byte.SIZE - 1) / Byte.SIZE;
            in.skip(from - consumed);
            ByteBuffer bytes = in.read((int) (to - from));
            int[] samples = image.bitsAllocated() == 1
                    ? bits(bytes, (int) (start - from * Byte.SIZE), last, area)
                    : words(bytes, image.type(), area);
            last = to > from ? bytes.get(bytes.limit() - 1) : last;
            consumed = to;
            sink.accept(slice, stored(image, samples));
        }
    }

    /** A negative first bit lies in the byte before. */
    private static int[] bits(ByteBuffer bytes, int first, byte before, int area) {
        int[] samples = new int[area];
        for (int n = 0, bit = first; n < area; n++, bit++) {
            samples[n] = (bit < 0 ? before : bytes.get(bit >> 3)) >> (bit & 7) & 1;
        }
        return samples;
    }

    private static int[] words(ByteBuffer bytes, ScalarType type, int area) {
        int[] samples = new int[area];
        for (int n = 0; n < area; n++) {
            samples[n] = type.bytes == 2 ? bytes.getShort(2 * n) : type.bytes == 1 ? bytes.get(n) : bytes.getInt(4 * n);
        }
        return samples;
    }

    private void readCompressed(DicomImage image, DicomFile in, Codec codec, NavigableMap<Integer, Slice> wanted)
            throws IOException {
        in.fragment(); // The table of offsets, which may be empty.
        byte[] first = in.fragment();
        Optional<byte[]> next = Optional.of(first);
        for (int frame = 0; frame <= wanted.lastKey(); frame++) {
            var bytes = new ByteArrayOutputStream();
            do {
                bytes.write(next.orElseThrow(EOFException::new));
                if (bytes.size() > MAX_FRAME_BYTES) {
                    throw new IOException("a frame is over the limit of 128 MiB");
                }
                next = in.nextFragment();
            } while (next.isPresent() && (image.frames() == 1 || !startsFrame(next.get(), first, codec)));
            Slice slice = wanted.get(frame);
            if (slice != null) {
                waiting.add(new Waiting(slice, codec, ByteBuffer.wrap(bytes.toByteArray())));
                waitingSize += Math.max(image.rows() * image.columns(), bytes.size());
            }
            if (waitingSize >= BATCH_PIXELS) {
                decodeWaiting();
            }
        }
        if (wanted.lastKey() == image.frames() - 1 && next.isPresent()) {
            throw new IOException("it holds more frames than it states");
        }
    }

    /** RLE has one fragment for each frame. In the others, a frame starts with the same markers as the first. */
    private static boolean startsFrame(byte[] fragment, byte[] first, Codec codec) {
        int length = Math.min(first.length, codec == Codec.JPEG_2000 ? 4 : 2);
        return codec == Codec.RLE
                || (fragment.length >= length && Arrays.equals(fragment, 0, length, first, 0, length));
    }

    private void decodeWaiting() {
        List<int[]> decoded = waiting.parallelStream().map(DicomPixels::decode).toList();
        for (int n = 0; n < decoded.size(); n++) {
            Slice slice = waiting.get(n).slice();
            sink.accept(slice, stored(slice.image(), decoded.get(n)));
        }
        waiting.clear();
        waitingSize = 0;
    }

    private static int[] decode(Waiting frame) {
        DicomImage image = frame.slice().image();
        try {
            return frame.codec()
                    .decode(
                            frame.bytes().array(),
                            new FrameFormat(image.columns(), image.rows(), image.bitsAllocated(), image.isSigned()));
        } catch (UnsupportedCodingException e) {
            throw new BadInputException(
                    image.file, "uses " + e.getMessage() + ", which is not read." + DicomImage.CONVERT, e);
        } catch (EOFException e) {
            throw InputFiles.unreadable(image.file, new IOException("a compressed frame ends before its pixels", e));
        } catch (IOException e) {
            throw InputFiles.unreadable(image.file, e);
        }
    }

    /** Drops the bits that are not part of the values, and extends the sign. */
    private static double[] stored(DicomImage image, int[] samples) {
        int allocated = image.bitsAllocated();
        int stored = image.text(DicomTag.BITS_STORED).isEmpty()
                ? allocated
                : image.whole(DicomTag.BITS_STORED, 1, allocated);
        int high = image.text(DicomTag.HIGH_BIT).isEmpty()
                ? stored - 1
                : image.whole(DicomTag.HIGH_BIT, stored - 1, allocated - 1);
        boolean signed = image.isSigned();
        double[] values = new double[samples.length];
        for (int n = 0; n < values.length; n++) {
            long top = (long) samples[n] << (63 - high);
            values[n] = (double) (signed ? top >> (64 - stored) : top >>> (64 - stored));
        }
        return values;
    }
}
