package org.sonodrill.formats;

import static org.sonodrill.formats.DicomTag.BITS_ALLOCATED;
import static org.sonodrill.formats.DicomTag.COLUMNS;
import static org.sonodrill.formats.DicomTag.IMAGE_ORIENTATION;
import static org.sonodrill.formats.DicomTag.IMAGE_POSITION;
import static org.sonodrill.formats.DicomTag.NUMBER_OF_FRAMES;
import static org.sonodrill.formats.DicomTag.PER_FRAME_GROUPS;
import static org.sonodrill.formats.DicomTag.PIXEL_SPACING;
import static org.sonodrill.formats.DicomTag.RESCALE_INTERCEPT;
import static org.sonodrill.formats.DicomTag.RESCALE_SLOPE;
import static org.sonodrill.formats.DicomTag.ROWS;
import static org.sonodrill.formats.DicomTag.SHARED_GROUPS;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.formats.DicomFile.Item;
import org.sonodrill.formats.codec.Codec;
import org.sonodrill.formats.codec.FrameFormat;
import org.sonodrill.geometry.Vec3;

/** The header of a DICOM file: a slice, an enhanced image of many, a segmentation, or something without pixels. */
final class DicomImage {
    static final String CONVERT = " Convert it to NIfTI or NRRD, with dcm2niix or 3D Slicer.";
    private static final String CT_OR_NO_CLASS = "(1\\.2\\.840\\.10008\\.5\\.1\\.4\\.1\\.1\\.2(\\.[12])?)?";
    private static final String SEGMENTATION = "1\\.2\\.840\\.10008\\.5\\.1\\.4\\.1\\.1\\.66\\.[47]";
    private static final String STRUCTURE_SET = "1.2.840.10008.5.1.4.1.1.481.3";

    /** No scanner reaches so far, and arithmetic on positions within it stays finite. */
    static final double MAX_REACH_MM = 1e6;

    /** How far a slice may lie from its place on a grid: scanners round positions to as little as 0.1 mm. */
    static final double TOLERANCE_MM = 0.11;

    /** One frame, in LPS millimetres. */
    record Slice(DicomImage image, int frame, Vec3 origin, Vec3 stepI, Vec3 stepJ, double slope, double intercept) {
        Vec3 normal() {
            return stepI.unit().cross(stepJ.unit()).unit();
        }

        /** Says whether the two have the same pixels, but for a shift. */
        boolean stacksWith(Slice other) {
            double drift =
                    stepI.distanceTo(other.stepI) * image.columns() + stepJ.distanceTo(other.stepJ) * image.rows();
            return image.rows() == other.image.rows()
                    && image.columns() == other.image.columns()
                    && image.isGrey() == other.image.isGrey()
                    && drift <= TOLERANCE_MM;
        }

        String name() {
            return image.file.getFileName() + (image.frames() > 1 ? " frame " + (frame + 1) : "");
        }
    }

    final Path file;
    private final DicomFile parsed;
    private final Fields fields;
    private final Map<DicomTag, Integer> wholes = new ConcurrentHashMap<>();

    private DicomImage(Path file, DicomFile parsed) {
        this.file = file;
        this.parsed = parsed;
        fields = parsed.attributes.addTo(new Fields(file));
    }

    static DicomImage scan(Path file) {
        try (DicomFile parsed = new DicomFile(file)) {
            parsed.parse();
            DicomImage image = new DicomImage(file, parsed);
            // A cut between two elements leaves a well-formed file.
            if (!parsed.hasPixels()
                    && image.text(DicomTag.STORED_SOP_CLASS).matches(CT_OR_NO_CLASS)
                    && image.text(DicomTag.SOP_CLASS).matches(CT_OR_NO_CLASS)) {
                throw new EOFException();
            }
            return image;
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    String text(DicomTag tag) {
        return parsed.attributes.text(tag);
    }

    List<Item> items(DicomTag sequence) {
        return parsed.attributes.items(sequence);
    }

    boolean hasPixels() {
        return parsed.hasPixels();
    }

    boolean isSegmentation() {
        return text(DicomTag.MODALITY).equals("SEG") || text(DicomTag.SOP_CLASS).matches(SEGMENTATION);
    }

    boolean isStructureSet() {
        return text(DicomTag.MODALITY).equals("RTSTRUCT")
                || text(DicomTag.SOP_CLASS).equals(STRUCTURE_SET);
    }

    boolean isGrey() {
        return List.of("", "1").contains(text(DicomTag.SAMPLES_PER_PIXEL));
    }

    /** Returns nothing for pixels that are not compressed. */
    Optional<Codec> codec() {
        return Codec.ofTransferSyntax(parsed.syntax());
    }

    double[] numbers(DicomTag tag, int count) {
        return fields.numbers(tag.toString(), count);
    }

    /** Scouts, doses, segmentations and screenshots often share a folder, or even a series, with the slices. */
    boolean isSlice() {
        return hasPixels()
                && !isSegmentation()
                && !text(DicomTag.MODALITY).equals("RTDOSE")
                && !text(DicomTag.IMAGE_TYPE).contains("LOCALIZER")
                && (!text(IMAGE_POSITION).isEmpty()
                        || !parsed.attributes.items(PER_FRAME_GROUPS).isEmpty());
    }

    int columns() {
        return whole(COLUMNS, 1, 0xffff);
    }

    int rows() {
        return whole(ROWS, 1, 0xffff);
    }

    int frames() {
        return text(NUMBER_OF_FRAMES).isEmpty() ? 1 : whole(NUMBER_OF_FRAMES, 1, Payload.MAX_FILES);
    }

    int bitsAllocated() {
        return whole(BITS_ALLOCATED, 1, 64);
    }

    boolean isSigned() {
        return text(DicomTag.PIXEL_REPRESENTATION).equals("1");
    }

    ScalarType type() {
        boolean signed = isSigned();
        return switch (bitsAllocated()) {
            case 8 -> signed ? ScalarType.INT8 : ScalarType.UINT8;
            case 16 -> signed ? ScalarType.INT16 : ScalarType.UINT16;
            case 32 -> signed ? ScalarType.INT32 : ScalarType.UINT32;
            default -> throw new BadInputException(file, "has pixels of " + text(BITS_ALLOCATED) + " bits." + CONVERT);
        };
    }

    /** Refuses, before any is decoded, pixels that cannot be read or are not all there. */
    void requireReadable() {
        int bits = isSegmentation() && bitsAllocated() == 1 ? 1 : Byte.SIZE * type().bytes;
        if (parsed.isCompressed() && codec().isEmpty()) {
            throw new BadInputException(
                    file,
                    "is DICOM in the transfer syntax " + Fields.quoted(parsed.syntax()) + ", which is none of lossless"
                            + " JPEG, JPEG-LS, JPEG 2000 and RLE. Export the series uncompressed, or convert it to"
                            + " NIfTI with dcm2niix or 3D Slicer.");
        }
        if (!isGrey() || !items(DicomTag.MODALITY_LUT).isEmpty() || parsed.swapsWrongly(bits)) {
            throw new BadInputException(file, "has colour, a look-up table or word-swapped pixels." + CONVERT);
        }
        long count = Voxels.count(file, columns(), rows(), frames());
        if (codec().isEmpty()) {
            if (parsed.pixelBytes() * Byte.SIZE < count * bits) {
                throw Payload.cutShort(file);
            }
        } else if (!parsed.hasFragments()) {
            throw new BadInputException(
                    file, "states a compressed transfer syntax, but its pixels are plain. Export it again.");
        } else if (count / frames() > FrameFormat.MAX_PIXELS) {
            throw new BadInputException(file, "has compressed frames over the limit of 4096 x 4096 pixels." + CONVERT);
        } else {
            DicomPixels.requireFragments(this);
        }
    }

    /** Returns where the frames lie. */
    List<Slice> slices() {
        if (frames() > 1 && items(PER_FRAME_GROUPS).size() != frames()) {
            throw new BadInputException(file, "does not state the position of each of its frames." + CONVERT);
        }
        List<Slice> slices = new ArrayList<>();
        for (int frame = 0; frame < frames(); frame++) {
            slices.add(slice(frame, fieldsOf(frame)));
        }
        return slices;
    }

    /** Returns what holds for one frame: its own functional groups go before the shared ones, and those before the rest. */
    Fields fieldsOf(int frame) {
        Fields own = parsed.attributes.addTo(new Fields(file));
        List<Item> groups =
                new ArrayList<>(items(SHARED_GROUPS).stream().limit(1).toList());
        if (frame < items(PER_FRAME_GROUPS).size()) {
            groups.add(items(PER_FRAME_GROUPS).get(frame));
        }
        for (Item group : groups) {
            group.sequences().values().forEach(items -> items.stream().limit(1).forEach(item -> item.addTo(own)));
        }
        return own;
    }

    private Slice slice(int frame, Fields fields) {
        double[] at = fields.numbers(IMAGE_POSITION.toString(), 3);
        if (!(Math.abs(at[0]) + Math.abs(at[1]) + Math.abs(at[2]) < MAX_REACH_MM)) {
            throw fields.invalid(IMAGE_POSITION.toString(), "a position in millimetres");
        }
        double[] cosines = fields.numbers(IMAGE_ORIENTATION.toString(), 6);
        Vec3 alongRow = new Vec3(cosines[0], cosines[1], cosines[2]);
        Vec3 downColumn = new Vec3(cosines[3], cosines[4], cosines[5]);
        if (!(Math.abs(alongRow.norm() - 1) + Math.abs(downColumn.norm() - 1) + Math.abs(alongRow.dot(downColumn))
                < 0.01)) {
            throw fields.invalid(IMAGE_ORIENTATION.toString(), "two unit vectors at right angles");
        }
        // The distance between rows comes first.
        double[] spacing = fields.numbers(PIXEL_SPACING.toString(), 2);
        if (!(Math.min(spacing[0], spacing[1]) > 1 / MAX_REACH_MM && spacing[0] + spacing[1] < MAX_REACH_MM)) {
            throw fields.invalid(PIXEL_SPACING.toString(), "two positive numbers");
        }
        double slope = fields.has(RESCALE_SLOPE.toString()) ? fields.numbers(RESCALE_SLOPE.toString(), 1)[0] : 1;
        double intercept =
                fields.has(RESCALE_INTERCEPT.toString()) ? fields.numbers(RESCALE_INTERCEPT.toString(), 1)[0] : 0;
        if (slope == 0 || !Double.isFinite(slope + intercept)) {
            throw fields.invalid(RESCALE_SLOPE.toString(), "a number other than zero, with a finite intercept");
        }
        return new Slice(
                this,
                frame,
                new Vec3(at[0], at[1], at[2]),
                alongRow.unit().times(spacing[1]),
                downColumn.unit().times(spacing[0]),
                slope,
                intercept);
    }

    int whole(DicomTag tag, int min, int max) {
        return wholes.computeIfAbsent(tag, absent -> (int) fields.whole(tag.toString(), min, max));
    }
}
