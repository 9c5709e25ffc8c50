package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.Optional;

/** The compressions of DICOM (PS3.5, 8.2) that are decoded. */
public enum Codec {
    RLE,
    JPEG_LOSSLESS,
    JPEG_LS,
    JPEG_2000;

    public static Optional<Codec> ofTransferSyntax(String uid) {
        return switch (uid) {
            case "1.2.840.10008.1.2.5" -> Optional.of(RLE);
            case "1.2.840.10008.1.2.4.57", "1.2.840.10008.1.2.4.70" -> Optional.of(JPEG_LOSSLESS);
            case "1.2.840.10008.1.2.4.80", "1.2.840.10008.1.2.4.81" -> Optional.of(JPEG_LS);
            case "1.2.840.10008.1.2.4.90", "1.2.840.10008.1.2.4.91" -> Optional.of(JPEG_2000);
            default -> Optional.empty();
        };
    }

    /**
     * Returns a frame's samples, row by row. The caller drops the bits above those that DICOM says are stored.
     *
     * @throws java.io.EOFException if the frame ends early
     * @throws IOException if it is damaged. None of these codings has a checksum, so not all damage shows.
     */
    public int[] decode(byte[] frame, FrameFormat format) throws IOException {
        return switch (this) {
            case RLE -> RunLength.decode(frame, format);
            case JPEG_LOSSLESS -> JpegLossless.decode(frame, format);
            case JPEG_LS -> JpegLs.decode(frame, format);
            case JPEG_2000 -> Jpeg2000.decode(frame, format);
        };
    }
}
