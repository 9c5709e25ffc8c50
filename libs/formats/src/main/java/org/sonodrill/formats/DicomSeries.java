package org.sonodrill.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** Stacks the slices of a DICOM series by their positions. Names, numbers and the slice thickness play no part. */
final class DicomSeries {
    private static final int MAX_DEPTH = 6;
    private static final int MAX_LISTED = 8;

    /** How far a slice may lie from its place on the grid: scanners round positions to as little as 0.1 mm. */
    private static final double TOLERANCE_MM = 0.11;

    private DicomSeries() {}

    /** Reads the one series in a folder and its subfolders. */
    static ImageFile readFolder(Path folder) throws IOException {
        Map<String, List<DicomImage>> all = scan(folder, MAX_DEPTH).stream()
                .collect(Collectors.groupingBy(
                        image -> image.text(DicomTag.SERIES), LinkedHashMap::new, Collectors.toList()));
        List<List<DicomImage>> stacks = all.values().stream()
                .filter(series ->
                        all.size() == 1 || series.size() > 1 || series.get(0).frames() > 1)
                .toList();
        if (all.isEmpty()) {
            throw new BadInputException(
                    folder,
                    "is a folder without DICOM slices. Name a volume file or a cine, or the folder of a CT series.");
        }
        if (stacks.size() != 1) {
            String choices = all.values().stream()
                    .limit(MAX_LISTED)
                    .map(DicomSeries::describe)
                    .collect(Collectors.joining("; "));
            throw new BadInputException(
                    folder,
                    "holds " + all.size() + " DICOM series. Name one file of the one you want: " + choices + ".");
        }
        return stack(folder, stacks.get(0));
    }

    /** Reads the series of one file, from the folder that it is in. */
    static ImageFile readAround(Path file) throws IOException {
        DicomImage chosen = DicomImage.scan(file).orElse(null);
        Path folder = file.resolveSibling("");
        if (chosen == null && file.endsWith("DICOMDIR")) {
            return readFolder(file.toAbsolutePath().resolveSibling(""));
        }
        if (chosen != null && !chosen.isSlice() && DicomCine.isUltrasound(chosen)) {
            return DicomCine.read(chosen);
        }
        if (chosen == null || !chosen.isSlice()) {
            throw new BadInputException(
                    file, "is DICOM, but not a slice with a position in the patient. Name a slice of the CT series.");
        }
        List<DicomImage> series = new ArrayList<>(List.of(chosen));
        for (DicomImage image : scan(folder, 1)) {
            if (image.text(DicomTag.SERIES).equals(chosen.text(DicomTag.SERIES))
                    && !Files.isSameFile(image.file, file)) {
                series.add(image);
            }
        }
        return stack(file, series);
    }

    private static String describe(List<DicomImage> series) {
        DicomImage first = series.get(0);
        String name = first.text(DicomTag.MODALITY) + " series " + first.text(DicomTag.SERIES_NUMBER);
        return first.file + " (" + name.replaceAll("[^\\w ]", "").strip() + ", " + series.size() + " files)";
    }

    private static List<DicomImage> scan(Path folder, int depth) throws IOException {
        List<Path> files;
        try (Stream<Path> entries = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
            files = entries.filter(Files::isRegularFile)
                    .limit(Payload.MAX_FILES + 1L)
                    .sorted()
                    .toList();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        if (files.size() > Payload.MAX_FILES) {
            throw new BadInputException(folder, "holds over 100000 files. Name the folder of one DICOM series.");
        }
        List<DicomImage> images = new ArrayList<>();
        for (Path file : files) {
            String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
            // macOS leaves a "._" file beside each file that it copies.
            if (name.startsWith("._")) {
                continue;
            }
            if (DicomFile.begins(Encoding.bytesAt(file, 0, VolumeFiles.SIGNATURE_BYTES)) && !name.endsWith(".raw")) {
                DicomImage.scan(file).filter(DicomImage::isSlice).ifPresent(images::add);
            } else if (name.endsWith(".dcm")) {
                throw new BadInputException(file, "is not DICOM, or is cut short. Copy it again, or remove it.");
            }
        }
        return images;
    }

    private static ImageFile stack(Path source, List<DicomImage> images) {
        DicomImage model = images.get(0);
        List<Slice> slices = sorted(source, images);
        Slice first = slices.get(0);
        long[] sizes = {model.columns(), model.rows(), slices.size()};
        int count = Voxels.count(source, sizes);
        Vec3 stepK = slices.size() > 1 ? step(source, slices) : normal(first).times(thickness(model));
        Grid grid = Placement.of(first.origin(), first.stepI(), first.stepJ(), stepK)
                .scaled(Lengths.MILLIMETRE)
                .mapped(CoordinateSystem.LPS::toRas)
                .grid(source, sizes);
        List<String> warnings = new ArrayList<>();
        if (slices.size() == 1) {
            warnings.add("it is a single slice. Keep the files of a series together in one folder.");
        }
        Voxels voxels = new Voxels(count);
        slices.forEach(slice -> slice.image().read(slice.frame(), voxels));
        double[] slopes = slices.stream().mapToDouble(Slice::slope).toArray();
        double[] intercepts = slices.stream().mapToDouble(Slice::intercept).toArray();
        int area = count / slices.size();
        Values values = slices.stream().allMatch(s -> s.slope() == first.slope() && s.intercept() == first.intercept())
                ? Values.of(model.type(), voxels, first.slope(), first.intercept())
                : new Values(model.type(), n -> voxels.at(n) * slopes[n / area] + intercepts[n / area], false);
        ObjectNode storage = Json.object()
                .put("modality", model.text(DicomTag.MODALITY))
                .put("transfer_syntax", model.text(DicomTag.TRANSFER_SYNTAX))
                .put("slice_thickness_mm", model.text(DicomTag.SLICE_THICKNESS))
                .put("slope", first.slope())
                .put("intercept", first.intercept());
        return new ImageFile(
                "DICOM",
                Layout.of(sizes),
                grid,
                Optional.empty(),
                values,
                new Notes(warnings, new Fields(source), List.of(), storage));
    }

    /** Returns the slices in the order of their normal, without second copies of a file. */
    private static List<Slice> sorted(Path source, List<DicomImage> images) {
        DicomImage model = images.get(0);
        Slice first = model.slices().get(0);
        Map<List<Object>, Slice> slices = new LinkedHashMap<>();
        for (DicomImage image : images) {
            String instance = image.text(DicomTag.SOP_INSTANCE);
            for (Slice slice : image.slices()) {
                double drift = slice.stepI().distanceTo(first.stepI()) * model.columns()
                        + slice.stepJ().distanceTo(first.stepJ()) * model.rows();
                if (image.rows() != model.rows() || image.columns() != model.columns() || drift > TOLERANCE_MM) {
                    throw new BadInputException(
                            source,
                            "has slices of different size or orientation in one series: " + name(first) + " and "
                                    + name(slice) + ". Put the slices of one stack in a folder of their own.");
                }
                slices.putIfAbsent(
                        List.of(instance.isEmpty() ? image.file : instance, slice.frame(), slice.origin()), slice);
            }
        }
        return slices.values().stream()
                .sorted(Comparator.comparingDouble(slice -> slice.origin().dot(normal(first))))
                .toList();
    }

    /** Returns the one step between slices. With a tilted gantry it is not at right angles to them. */
    private static Vec3 step(Path source, List<Slice> slices) {
        Slice first = slices.get(0);
        int last = slices.size() - 1;
        Vec3 step = slices.get(last).origin().minus(first.origin()).times(1.0 / last);
        double[] gaps = IntStream.range(0, last)
                .mapToDouble(n ->
                        slices.get(n + 1).origin().minus(slices.get(n).origin()).dot(normal(first)))
                .toArray();
        double usual = Arrays.stream(gaps).sorted().toArray()[(last - 1) / 2];
        int worst = 0;
        boolean even = true;
        for (int n = 0; n < last; n++) {
            if (gaps[n] < 1e-4) {
                throw new BadInputException(
                        source,
                        "has two slices at one position: " + name(slices.get(n)) + " and " + name(slices.get(n + 1))
                                + ". Put the slices of one acquisition in a folder of their own.");
            }
            worst = Math.abs(gaps[n] - usual) > Math.abs(gaps[worst] - usual) ? n : worst;
            double off = slices.get(n).origin().distanceTo(first.origin().plus(step.times(n)));
            even &= off <= Math.min(TOLERANCE_MM, usual / 4);
        }
        if (!even) {
            throw new BadInputException(
                    source,
                    String.format(
                            Locale.ROOT,
                            "has slices that are not evenly spaced on one line: %s and %s are %.2f mm apart, and most"
                                    + " %.2f mm. Copy any missing slices, or resample the series in 3D Slicer.",
                            name(slices.get(worst)),
                            name(slices.get(worst + 1)),
                            gaps[worst],
                            usual));
        }
        return step;
    }

    private static Vec3 normal(Slice slice) {
        Vec3 normal = slice.stepI().cross(slice.stepJ());
        return normal.times(1 / normal.norm());
    }

    private static double thickness(DicomImage image) {
        String text = image.text(DicomTag.SLICE_THICKNESS);
        return text.matches("\\d{1,3}(\\.\\d*)?") && Double.parseDouble(text) > 0 ? Double.parseDouble(text) : 1;
    }

    private static String name(Slice slice) {
        return slice.image().file.getFileName() + (slice.image().frames() > 1 ? " frame " + (slice.frame() + 1) : "");
    }
}
