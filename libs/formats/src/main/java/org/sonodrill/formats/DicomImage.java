package org.sonodrill.formats;

import static org.sonodrill.formats.DicomTag.BITS_ALLOCATED;
import static org.sonodrill.formats.DicomTag.BITS_STORED;
import static org.sonodrill.formats.DicomTag.COLUMNS;
import static org.sonodrill.formats.DicomTag.HIGH_BIT;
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
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.formats.DicomFile.Item;
import org.sonodrill.geometry.Vec3;

/** A DICOM file that has pixels: one slice, or an enhanced image of many. */
final class DicomImage {
    private static final String CONVERT = " Convert it to NIfTI or NRRD, with dcm2niix or 3D Slicer.";
    private static final String CT_OR_NO_CLASS = "(1\\.2\\.840\\.10008\\.5\\.1\\.4\\.1\\.1\\.2(\\.[12])?)?";
    private static final int PIXELS_AT_ONCE = 1 << 16;

    /** One frame, in LPS millimetres. */
    record Slice(DicomImage image, int frame, Vec3 origin, Vec3 stepI, Vec3 stepJ, double slope, double intercept) {}

    final Path file;
    private final DicomFile parsed;
    private final Fields fields;
    private final Map<DicomTag, Integer> wholes = new EnumMap<>(DicomTag.class);

    private DicomImage(Path file, DicomFile parsed) {
        this.file = file;
        this.parsed = parsed;
        fields = new Fields(file);
        add(fields, parsed.attributes);
    }

    /** Returns nothing for a report, a directory or another DICOM file that is not an image. */
    static Optional<DicomImage> scan(Path file) {
        try (DicomFile parsed = new DicomFile(file)) {
            parsed.parse();
            DicomImage image = new DicomImage(file, parsed);
            // A cut between two elements leaves a well-formed file.
            if (!parsed.hasPixels()
                    && image.text(DicomTag.STORED_SOP_CLASS).matches(CT_OR_NO_CLASS)
                    && image.text(DicomTag.SOP_CLASS).matches(CT_OR_NO_CLASS)) {
                throw new EOFException();
            }
            return parsed.hasPixels() ? Optional.of(image) : Optional.empty();
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    String text(DicomTag tag) {
        return parsed.attributes.values().getOrDefault(tag, "");
    }

    double[] numbers(DicomTag tag, int count) {
        return fields.numbers(tag.toString(), count);
    }

    /** Scouts, dose reports and screenshots often share a folder, or even a series, with the slices. */
    boolean isSlice() {
        return !text(DicomTag.IMAGE_TYPE).contains("LOCALIZER")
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

    ScalarType type() {
        boolean signed = text(DicomTag.PIXEL_REPRESENTATION).equals("1");
        return switch (whole(BITS_ALLOCATED, 1, 64)) {
            case 8 -> signed ? ScalarType.INT8 : ScalarType.UINT8;
            case 16 -> signed ? ScalarType.INT16 : ScalarType.UINT16;
            case 32 -> signed ? ScalarType.INT32 : ScalarType.UINT32;
            default -> throw new BadInputException(file, "has pixels of " + text(BITS_ALLOCATED) + " bits." + CONVERT);
        };
    }

    /** Returns the frames, once it is certain that their pixels can be read. */
    List<Slice> slices() {
        if (parsed.isCompressed()) {
            throw new BadInputException(
                    file,
                    "is compressed DICOM (transfer syntax " + Fields.quoted(parsed.syntax()) + ")."
                            + " Export the series uncompressed, or convert it to NIfTI with dcm2niix or 3D Slicer.");
        }
        if (!List.of("", "1").contains(text(DicomTag.SAMPLES_PER_PIXEL))
                || !parsed.attributes.items(DicomTag.MODALITY_LUT).isEmpty()
                || parsed.swapsWrongly(8 * type().bytes)) {
            throw new BadInputException(file, "has colour, a look-up table or word-swapped pixels." + CONVERT);
        }
        Voxels.count(file, columns(), rows(), frames());
        if (parsed.pixelBytes() < (long) frames() * rows() * columns() * type().bytes) {
            throw Payload.cutShort(file);
        }
        List<Item> perFrame = parsed.attributes.items(PER_FRAME_GROUPS);
        if (frames() > 1 && perFrame.size() != frames()) {
            throw new BadInputException(file, "does not state the position of each of its frames." + CONVERT);
        }
        List<Slice> slices = new ArrayList<>();
        for (int frame = 0; frame < frames(); frame++) {
            Fields own = new Fields(file);
            add(own, parsed.attributes);
            List<Item> groups = new ArrayList<>(parsed.attributes.items(SHARED_GROUPS));
            groups.addAll(perFrame.isEmpty() ? List.of() : List.of(perFrame.get(frame)));
            for (Item group : groups) {
                group.sequences().values().forEach(items -> items.forEach(item -> add(own, item)));
            }
            slices.add(slice(frame, own));
        }
        return slices;
    }

    /** Appends the stored values of a frame, without the bits that are not part of them. */
    void read(int frame, Voxels voxels) {
        ScalarType type = type();
        int allocated = 8 * type.bytes;
        int stored = text(BITS_STORED).isEmpty() ? allocated : whole(BITS_STORED, 1, allocated);
        int high = text(HIGH_BIT).isEmpty() ? stored - 1 : whole(HIGH_BIT, stored - 1, allocated - 1);
        boolean signed = text(DicomTag.PIXEL_REPRESENTATION).equals("1");
        try (DicomFile in = new DicomFile(file)) {
            in.parse();
            in.skip((long) frame * rows() * columns() * type.bytes);
            for (int left = rows() * columns(); left > 0; left -= PIXELS_AT_ONCE) {
                ByteBuffer pixels = in.read(Math.min(left, PIXELS_AT_ONCE) * type.bytes);
                for (int at = 0; at < pixels.limit(); at += type.bytes) {
                    long top = (long) type.read(pixels, at) << (63 - high);
                    voxels.add((double) (signed ? top >> (64 - stored) : top >>> (64 - stored)));
                }
            }
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    private Slice slice(int frame, Fields fields) {
        double[] at = fields.numbers(IMAGE_POSITION.toString(), 3);
        double[] cosines = fields.numbers(IMAGE_ORIENTATION.toString(), 6);
        Vec3 alongRow = new Vec3(cosines[0], cosines[1], cosines[2]);
        Vec3 downColumn = new Vec3(cosines[3], cosines[4], cosines[5]);
        if (!(Math.abs(alongRow.norm() - 1) + Math.abs(downColumn.norm() - 1) + Math.abs(alongRow.dot(downColumn))
                < 0.01)) {
            throw fields.invalid(IMAGE_ORIENTATION.toString(), "two unit vectors at right angles");
        }
        // The distance between rows comes first.
        double[] spacing = fields.numbers(PIXEL_SPACING.toString(), 2);
        if (!(spacing[0] > 0 && spacing[1] > 0)) {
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

    private static void add(Fields fields, Item item) {
        item.values().forEach((tag, value) -> fields.put(tag.toString(), value.replace('\\', ' ')));
    }

    private int whole(DicomTag tag, int min, int max) {
        return wholes.computeIfAbsent(tag, absent -> (int) fields.whole(tag.toString(), min, max));
    }
}
