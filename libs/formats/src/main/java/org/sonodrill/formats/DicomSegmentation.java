package org.sonodrill.formats;

import static org.sonodrill.formats.DicomTag.MAXIMUM_FRACTION;
import static org.sonodrill.formats.DicomTag.PIXEL_PADDING;
import static org.sonodrill.formats.DicomTag.REFERENCED_SEGMENT;
import static org.sonodrill.formats.DicomTag.SEGMENT_NUMBER;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleToIntFunction;
import java.util.function.Function;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.DicomFile.Item;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.imaging.Grid;

/** Reads a DICOM SEG (PS3.3, A.51): binary, fractional or a label map. A segment's value is its number. */
final class DicomSegmentation {
    private static final int MAX_NUMBER = 0xffff;

    private DicomSegmentation() {}

    static ImageFile read(DicomImage image, Optional<Grid> ct) {
        if (!image.hasPixels()) {
            throw new BadInputException(
                    image.file, "is a segmentation without pixels: cut short, or a surface. Export it as a DICOM SEG.");
        }
        image.requireReadable();
        List<Slice> frames = image.slices();
        Slice first = frames.get(0);
        if (!frames.stream().allMatch(first::stacksWith)) {
            throw new BadInputException(image.file, "has frames of several orientations." + DicomImage.CONVERT);
        }
        var planes = new LabelPlanes(
                image.file, frames.stream().map(Slice::origin).toList(), first.normal(), statedStepMm(image));
        Grid grid = planes.grid(image.columns(), image.rows(), first.stepI(), first.stepJ(), ct);
        List<String> warnings = new ArrayList<>();
        Function<Slice, DoubleToIntFunction> numbering = numbering(image, warnings);
        var segments = new DrawnSegments(image, names(image));
        DicomPixels.read(frames, (frame, values) -> {
            DoubleToIntFunction numberOf = numbering.apply(frame);
            int plane = planes.planeOf(frame.origin());
            for (int start = 0, end = 0; start < values.length; start = end) {
                int number = numberOf.applyAsInt(values[start]);
                while (end < values.length && numberOf.applyAsInt(values[end]) == number) {
                    end++;
                }
                if (number != 0) {
                    segments.add(number, plane, start, end);
                }
            }
        });
        return segments.toImage("DICOM SEG", planes, grid, image.text(DicomTag.FRAME_OF_REFERENCE), warnings);
    }

    private static double statedStepMm(DicomImage image) {
        Fields fields = image.fieldsOf(0);
        String name = DicomTag.SPACING_BETWEEN_SLICES.toString();
        return fields.has(name) ? Math.abs(fields.numbers(name, 1)[0]) : Double.NaN;
    }

    /** Returns, for a frame, the segment that each value stands for; 0 is none. */
    private static Function<Slice, DoubleToIntFunction> numbering(DicomImage image, List<String> warnings) {
        String type = image.text(DicomTag.SEGMENTATION_TYPE);
        if (type.equals("LABELMAP")) {
            int background = image.text(PIXEL_PADDING).isEmpty() ? 0 : image.whole(PIXEL_PADDING, 0, MAX_NUMBER);
            if (background != 0 && names(image).containsKey(0)) {
                throw new BadInputException(image.file, "has a segment 0 that is no background." + DicomImage.CONVERT);
            }
            return frame -> value -> value == background ? 0 : (int) value;
        }
        if (!type.matches("BINARY|FRACTIONAL")) {
            throw new BadInputException(
                    image.file, "is a segmentation of the type " + Fields.quoted(type) + "." + DicomImage.CONVERT);
        }
        double threshold = type.equals("BINARY") ? 1 : image.whole(MAXIMUM_FRACTION, 1, MAX_NUMBER) / 2.0;
        if (type.equals("FRACTIONAL")) {
            warnings.add("it is fractional, so a voxel belongs to a segment from one half up.");
        }
        return frame -> {
            int number = (int) image.fieldsOf(frame.frame()).whole(REFERENCED_SEGMENT.toString(), 1, MAX_NUMBER);
            return value -> value >= threshold ? number : 0;
        };
    }

    private static Map<Integer, String> names(DicomImage image) {
        Map<Integer, String> names = new TreeMap<>();
        for (Item segment : image.items(DicomTag.SEGMENTS)) {
            int number = (int) segment.addTo(new Fields(image.file)).whole(SEGMENT_NUMBER.toString(), 0, MAX_NUMBER);
            String name = SegmentNames.of(
                    image.file, segment.text(DicomTag.SEGMENT_LABEL), segment.items(DicomTag.SEGMENT_TYPE_CODE));
            if (names.put(number, name) != null) {
                throw new BadInputException(image.file, "describes the segment " + number + " twice. Export it again.");
            }
        }
        return names;
    }
}
