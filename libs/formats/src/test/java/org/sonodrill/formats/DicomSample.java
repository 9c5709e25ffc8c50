package org.sonodrill.formats;

import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.lps;
import static org.sonodrill.formats.Samples.spelt;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** One DICOM data set, to be changed by a test and then encoded. */
final class DicomSample {
    static final String IMPLICIT = "1.2.840.10008.1.2";
    static final String EXPLICIT = "1.2.840.10008.1.2.1";
    static final String DEFLATED = "1.2.840.10008.1.2.1.99";
    static final String BIG_ENDIAN = "1.2.840.10008.1.2.2";
    static final String RUN_LENGTH = "1.2.840.10008.1.2.5";
    static final int SERIES = 0x0020000E;
    static final int POSITION = 0x00200032;
    static final int ORIENTATION = 0x00200037;
    static final int SPACING = 0x00280030;
    static final int PIXELS = 0x7FE00010;

    private record Element(String type, Object value) {}

    /** Compressed pixels, after an empty table of offsets. */
    record Fragments(List<byte[]> all) {}

    private final Map<Integer, Element> elements = new TreeMap<>();

    static DicomSample slice(Phantom phantom, int k) {
        int area = phantom.size(0) * phantom.size(1);
        int[] stored = Arrays.stream(phantom.values(), k * area, (k + 1) * area)
                .map(value -> value + 1024)
                .toArray();
        return new DicomSample()
                .put(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.2")
                .put(0x00080018, "UI", "2.25.7." + k)
                .put(0x00080060, "CS", "CT")
                // A decoy: a nested position that is not the slice's.
                .put(0x00081140, "SQ", new DicomSample[] {new DicomSample().put(POSITION, "DS", "9\\9\\9")})
                .put(0x00180050, "DS", "5")
                .put(SERIES, "UI", "2.25.7")
                .put(POSITION, "DS", position(phantom, k))
                .put(
                        ORIENTATION,
                        "DS",
                        spelt(
                                "\\",
                                lps(phantom.step(0).unit()),
                                lps(phantom.step(1).unit())))
                .put(0x00280010, "US", new int[] {phantom.size(1)})
                .put(0x00280011, "US", new int[] {phantom.size(0)})
                .put(
                        SPACING,
                        "DS",
                        phantom.step(1).norm() + "\\" + phantom.step(0).norm())
                .put(0x00280100, "US", new int[] {16})
                .put(0x00280101, "US", new int[] {12})
                .put(0x00280102, "US", new int[] {11})
                .put(0x00280103, "US", new int[] {0})
                .put(0x00281052, "DS", "-1024")
                .put(0x00281053, "DS", "1")
                .put(PIXELS, "OW", stored);
    }

    /** Returns the slices as one enhanced image, with its frames in their order. Any pixels must be plain. */
    static DicomSample enhanced(List<DicomSample> slices) {
        int[] pixels =
                slices.stream().flatMapToInt(one -> Arrays.stream(one.pixels())).toArray();
        DicomSample[] frames = slices.stream()
                .map(slice -> new DicomSample().with(0x00209113, slice.take(POSITION)))
                .toArray(DicomSample[]::new);
        DicomSample image = slices.get(0);
        DicomSample shared = new DicomSample()
                .with(0x00209116, image.take(ORIENTATION))
                .with(0x00289110, image.take(SPACING))
                .with(0x00289145, image.take(0x00281052));
        return image.put(0x00280008, "IS", slices.size())
                .with(0x52009229, shared)
                .with(0x52009230, frames)
                .put(PIXELS, "OW", pixels);
    }

    static String position(Phantom phantom, double k) {
        return spelt("\\", lps(phantom.origin().plus(phantom.step(2).times(k))));
    }

    /** Writes each slice after a change to it. The names are in no useful order. */
    static List<Path> series(Path folder, Phantom phantom, String syntax, BiConsumer<Integer, DicomSample> change) {
        List<Path> files = new ArrayList<>();
        for (int k = 0; k < phantom.size(2); k++) {
            DicomSample slice = slice(phantom, k);
            change.accept(k, slice);
            files.add(Samples.write(folder.resolve("IM" + (k * 3 + 2) % 7), slice.file(syntax)));
        }
        return files;
    }

    /** The value is text, bytes, 16-bit words, fragments, or the items of a sequence. */
    DicomSample put(int tag, String type, Object value) {
        elements.put(tag, new Element(type, value));
        return this;
    }

    DicomSample with(int sequence, DicomSample... items) {
        return put(sequence, "SQ", items);
    }

    DicomSample word(int tag, int value) {
        return put(tag, "US", new int[] {value});
    }

    DicomSample take(int tag) {
        DicomSample item = new DicomSample();
        item.elements.put(tag, elements.remove(tag));
        return item;
    }

    int[] pixels() {
        return (int[]) elements.get(PIXELS).value();
    }

    byte[] file(String syntax) {
        byte[] meta = new DicomSample().put(0x00020010, "UI", syntax).encode(EXPLICIT);
        byte[] body = encode(syntax);
        if (syntax.equals(DEFLATED)) {
            byte[] wrapped = Samples.zlib(body);
            body = Arrays.copyOfRange(wrapped, 2, wrapped.length - 4);
        }
        return join(new byte[128], "DICM", meta, body);
    }

    byte[] encode(String syntax) {
        ByteBuffer out = ByteBuffer.allocate(room());
        out.order(syntax.equals(BIG_ENDIAN) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        elements.forEach((tag, element) -> {
            if (element.value() instanceof DicomSample[] items) {
                head(out, tag, element.type(), -1, syntax);
                for (DicomSample item : items) {
                    head(out, 0xFFFEE000, "", -1, IMPLICIT);
                    out.put(item.encode(syntax));
                    head(out, 0xFFFEE00D, "", 0, IMPLICIT);
                }
                head(out, 0xFFFEE0DD, "", 0, IMPLICIT);
            } else if (element.value() instanceof Fragments fragments) {
                head(out, tag, element.type(), -1, syntax);
                head(out, 0xFFFEE000, "", 0, IMPLICIT);
                for (byte[] fragment : fragments.all()) {
                    head(out, 0xFFFEE000, "", fragment.length + fragment.length % 2, IMPLICIT);
                    out.put(fragment).put(new byte[fragment.length % 2]);
                }
                head(out, 0xFFFEE0DD, "", 0, IMPLICIT);
            } else if (element.value() instanceof byte[] bytes) {
                head(out, tag, element.type(), syntax.equals(RUN_LENGTH) && tag == PIXELS ? -1 : bytes.length, syntax);
                out.put(bytes);
            } else if (element.value() instanceof int[] words) {
                head(out, tag, element.type(), 2 * words.length, syntax);
                Arrays.stream(words).forEach(word -> out.putShort((short) word));
            } else {
                String text = element.value().toString();
                byte[] even =
                        join(text, text.length() % 2 == 0 ? "" : element.type().equals("UI") ? "\0" : " ");
                head(out, tag, element.type(), even.length, syntax);
                out.put(even);
            }
        });
        return Arrays.copyOf(out.array(), out.position());
    }

    /** Returns an upper bound of the encoded length. */
    private int room() {
        return elements.values().stream()
                .mapToInt(element -> 32 + room(element.value()))
                .sum();
    }

    private static int room(Object value) {
        if (value instanceof DicomSample[] items) {
            return Arrays.stream(items).mapToInt(item -> 16 + item.room()).sum();
        }
        if (value instanceof Fragments fragments) {
            return fragments.all().stream().mapToInt(bytes -> 9 + bytes.length).sum();
        }
        return value instanceof int[] words
                ? 2 * words.length
                : value instanceof byte[] bytes
                        ? bytes.length
                        : 2 * value.toString().length();
    }

    private static void head(ByteBuffer out, int tag, String type, int length, String syntax) {
        out.putShort((short) (tag >> 16)).putShort((short) tag);
        if (syntax.equals(IMPLICIT)) {
            out.putInt(length);
        } else if (type.matches("O[BW]|SQ")) {
            out.put(join(type)).putShort((short) 0).putInt(length);
        } else {
            out.put(join(type)).putShort((short) length);
        }
    }
}
