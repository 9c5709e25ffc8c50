package org.sonodrill.formats.codec;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;

/** A frame that another library encoded, as benchmarks/peers/write_codec_samples.py has stored it. */
public record CodedFrame(Codec codec, String encoder, int bits, FrameFormat format, String decoded, String base64) {
    public static List<CodedFrame> all() {
        try (InputStream in = CodedFrame.class.getResourceAsStream("/codec/frames.tsv")) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .skip(1)
                    .map(line -> of(line.split("\t", -1)))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static CodedFrame of(String[] cells) {
        int bits = Integer.parseInt(cells[4]);
        var format = new FrameFormat(
                Integer.parseInt(cells[2]), Integer.parseInt(cells[3]), bits > 8 ? 16 : 8, cells[5].equals("true"));
        return new CodedFrame(Codec.valueOf(cells[0]), cells[1], bits, format, cells[6], cells[7]);
    }

    public byte[] bytes() {
        return Base64.getDecoder().decode(base64);
    }

    /** Returns what that library decodes. */
    public int[] samples() {
        ByteBuffer words = ByteBuffer.wrap(Base64.getDecoder().decode(decoded));
        return IntStream.range(0, format.area())
                .map(n -> format.signed() ? words.getShort(2 * n) : words.getChar(2 * n))
                .toArray();
    }

    /** JPEG 2000's irreversible wavelet is in floating point, so decoders differ by a step, or a few at 16 bits. */
    public int tolerance() {
        return encoder.contains(" -I") ? 1 + (1 << bits) / 20_000 : 0;
    }

    @Override
    public String toString() {
        return codec + " of " + bits + " bits by " + encoder;
    }
}
