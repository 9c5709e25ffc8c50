package org.sonodrill.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.formats.ImageFile.DicomOrigin;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.imaging.Grid;

/** Makes a volume of a stack of DICOM slices, by their positions. Names, numbers and the slice thickness play no part. */
final class DicomSeries {
    private static final double SAME_POSITION_MM = 0.01;

    private DicomSeries() {}

    static ImageFile read(Path source, DicomStack stack) {
        if (stack.fault().isPresent()) {
            throw stack.fault().get();
        }
        DicomImage model = stack.model();
        List<DicomImage> images =
                stack.slices().stream().map(Slice::image).distinct().toList();
        Voxels.count(source, model.columns(), model.rows(), stack.slices().size());
        images.forEach(DicomImage::requireReadable);
        List<String> warnings = new ArrayList<>(stack.notes());
        List<Slice> slices = withoutCopies(source, stack.slices(), warnings);
        SliceSpacing spacing = SliceSpacing.of(source, slices, warnings);
        Slice first = slices.get(0);
        long[] sizes = {model.columns(), model.rows(), spacing.count()};
        Voxels.count(source, sizes);
        Grid grid = Placement.of(first.origin(), first.stepI(), first.stepJ(), spacing.step())
                .scaled(Lengths.MILLIMETRE)
                .mapped(CoordinateSystem.LPS::toRas)
                .grid(source, sizes);
        if (images.stream()
                .anyMatch(image -> image.text(DicomTag.LOSSY_COMPRESSION).equals("01"))) {
            warnings.add("it has been compressed with loss, so its values are not quite the scanner's.");
        }
        ObjectNode storage = Json.object()
                .put("modality", model.text(DicomTag.MODALITY))
                .put("transfer_syntax", model.text(DicomTag.TRANSFER_SYNTAX))
                .put("slice_thickness_mm", model.text(DicomTag.SLICE_THICKNESS))
                .put("slope", first.slope())
                .put("intercept", first.intercept());
        var origin = new DicomOrigin(model.text(DicomTag.FRAME_OF_REFERENCE), spacing.resampledFrom());
        return new ImageFile(
                "DICOM",
                Layout.of(sizes),
                grid,
                Optional.empty(),
                values(slices, spacing),
                new Notes(warnings, new Fields(source), List.of(), storage, Optional.of(origin)));
    }

    /** A second export gives a slice a new UID, so only its values can show that it is a copy. */
    private static List<Slice> withoutCopies(Path source, List<Slice> sorted, List<String> warnings) {
        List<Slice> kept = new ArrayList<>(List.of(sorted.get(0)));
        Map<Slice, Slice> originals = new LinkedHashMap<>();
        Set<Slice> compared = new LinkedHashSet<>();
        for (Slice slice : sorted.subList(1, sorted.size())) {
            Slice last = kept.get(kept.size() - 1);
            if (slice.origin().minus(last.origin()).dot(last.normal()) > SAME_POSITION_MM) {
                kept.add(slice);
            } else {
                originals.put(slice, last);
                compared.addAll(List.of(last, slice));
            }
        }
        Map<Slice, Long> digests = new HashMap<>();
        DicomPixels.read(compared, (slice, stored) -> digests.put(slice, digest(slice, stored)));
        originals.forEach((copy, original) -> {
            if (copy.origin().distanceTo(original.origin()) > DicomImage.TOLERANCE_MM
                    || !Objects.equals(digests.get(copy), digests.get(original))) {
                throw new BadInputException(
                        source,
                        "has two slices at one position that differ: " + original.name() + " and " + copy.name()
                                + ". Put the slices of one acquisition in a folder of their own.");
            }
        });
        if (!originals.isEmpty()) {
            warnings.add(originals.size() + " of its slices " + (originals.size() > 1 ? "are copies" : "is a copy")
                    + " of others, and left out.");
        }
        return kept;
    }

    private static long digest(Slice slice, double[] stored) {
        long digest = 0;
        for (double value : stored) {
            digest = Long.rotateLeft(digest, 29) + Double.doubleToLongBits(value * slice.slope() + slice.intercept());
            digest *= 0x9E3779B97F4A7C15L;
        }
        return digest;
    }

    private static Values values(List<Slice> slices, SliceSpacing spacing) {
        Slice first = slices.get(0);
        int area = first.image().columns() * first.image().rows();
        Voxels voxels = new Voxels(area * slices.size());
        // The frames of one file come in its own order.
        Map<Slice, Integer> arrivals = new HashMap<>();
        DicomPixels.read(slices, (slice, stored) -> {
            arrivals.put(slice, arrivals.size());
            for (double value : stored) {
                voxels.add(value);
            }
        });
        int[] places = slices.stream().mapToInt(arrivals::get).toArray();
        ScalarType type = first.image().type();
        if (spacing.resampledFrom().isEmpty()
                && IntStream.range(0, places.length).allMatch(k -> places[k] == k)
                && slices.stream().allMatch(s -> s.slope() == first.slope() && s.intercept() == first.intercept())) {
            return Values.of(type, voxels, first.slope(), first.intercept());
        }
        double[] slopes = slices.stream().mapToDouble(Slice::slope).toArray();
        double[] intercepts = slices.stream().mapToDouble(Slice::intercept).toArray();
        IntToDoubleFunction scaled = n -> {
            int k = n / area;
            return voxels.at(n + (places[k] - k) * area) * slopes[k] + intercepts[k];
        };
        boolean whole = slices.stream().allMatch(s -> s.slope() % 1 == 0 && s.intercept() % 1 == 0);
        return new Values(type, spacing.resampled(scaled, area, whole), false);
    }
}
