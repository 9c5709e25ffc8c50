package org.sonodrill.formats;

import static org.sonodrill.formats.DicomImage.TOLERANCE_MM;
import static org.sonodrill.formats.DicomTag.CONTOUR_DATA;
import static org.sonodrill.formats.DicomTag.CONTOUR_POINTS;
import static org.sonodrill.formats.DicomTag.REFERENCED_ROI;
import static org.sonodrill.formats.DicomTag.ROI_NUMBER;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.DicomFile.Item;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/**
 * Reads a DICOM RTSTRUCT (PS3.3, A.19) by filling its closed contours. It has no grid, so it takes the pixels of its CT.
 * A region's value is its place in the file's list, from 1. Positions are in LPS millimetres.
 */
final class DicomStructureSet {
    private static final double OWN_PIXEL_MM = 0.5;
    private static final int MAX_PIXELS_ACROSS = 4096;
    private static final int MAX_REGIONS = 0xffff;

    private record Contour(int value, List<Vec3> points) {}

    /** The pixels of every plane. {@code rise} leads from plane to plane. */
    private record Pixels(Vec3 origin, Vec3 stepI, Vec3 stepJ, Vec3 rise, int columns, int rows) {
        Vec3 normal() {
            return stepI.cross(stepJ).unit();
        }

        Vec3 originAt(Vec3 point) {
            return origin.plus(rise.times(point.minus(origin).dot(normal()) / rise.dot(normal())));
        }

        ContourFill.Outline outline(Contour contour) {
            Vec3 normal = normal();
            Vec3 corner = originAt(contour.points().get(0));
            double area = stepI.cross(stepJ).norm();
            Vec3 toI = stepJ.cross(normal).times(1 / area);
            Vec3 toJ = normal.cross(stepI).times(1 / area);
            return new ContourFill.Outline(
                    contour.points().stream()
                            .mapToDouble(p -> p.minus(corner).dot(toI))
                            .toArray(),
                    contour.points().stream()
                            .mapToDouble(p -> p.minus(corner).dot(toJ))
                            .toArray());
        }
    }

    private DicomStructureSet() {}

    static ImageFile read(DicomImage image, Optional<Grid> ct) {
        Map<Long, Integer> values = new HashMap<>();
        Map<Integer, String> names = names(image, values);
        List<Contour> contours = contours(image, values);
        List<String> warnings = new ArrayList<>();
        Pixels pixels = ct.flatMap(grid -> pixelsOf(grid, contours)).orElseGet(() -> {
            warnings.add((ct.isEmpty() ? "without its CT" : "as they are not parallel to the CT's slices")
                    + ", its contours are filled on pixels of 0.5 mm.");
            return ownPixels(image.file, contours);
        });
        var planes = new LabelPlanes(
                image.file,
                contours.stream()
                        .map(one -> pixels.originAt(one.points().get(0)))
                        .toList(),
                pixels.normal(),
                Double.NaN);
        Grid grid = planes.grid(pixels.columns(), pixels.rows(), pixels.stepI(), pixels.stepJ(), ct);
        var segments = new DrawnSegments(image, names);
        Map<List<Integer>, List<ContourFill.Outline>> drawings = contours.stream()
                .collect(Collectors.groupingBy(
                        one -> List.of(one.value(), planes.planeOf(one.points().get(0))),
                        Collectors.mapping(pixels::outline, Collectors.toList())));
        drawings.forEach((key, outlines) -> {
            BitSet inside = ContourFill.of(outlines, pixels.columns(), pixels.rows());
            for (int start = inside.nextSetBit(0), end; start >= 0; start = inside.nextSetBit(end)) {
                end = inside.nextClearBit(start);
                segments.add(key.get(0), key.get(1), start, end);
            }
        });
        return segments.toImage("DICOM RTSTRUCT", planes, grid, frameOfReference(image), warnings);
    }

    /** Returns the regions' names by value, and notes the value of each region's own number. */
    private static Map<Integer, String> names(DicomImage image, Map<Long, Integer> values) {
        Map<Long, List<Item>> codes = new HashMap<>();
        for (Item observation : image.items(DicomTag.ROI_OBSERVATIONS)) {
            codes.putIfAbsent(number(image, observation, REFERENCED_ROI), observation.items(DicomTag.ROI_CODE));
        }
        Map<Integer, String> names = new TreeMap<>();
        for (Item region : image.items(DicomTag.ROIS)) {
            long number = number(image, region, ROI_NUMBER);
            if (values.put(number, names.size() + 1) != null || names.size() == MAX_REGIONS) {
                throw new BadInputException(image.file, "describes a region twice, or too many. Export it again.");
            }
            names.put(
                    names.size() + 1,
                    SegmentNames.of(image.file, region.text(DicomTag.ROI_NAME), codes.getOrDefault(number, List.of())));
        }
        return names;
    }

    private static long number(DicomImage image, Item item, DicomTag tag) {
        return item.addTo(new Fields(image.file)).whole(tag.toString(), Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    private static String frameOfReference(DicomImage image) {
        List<String> frames = image.items(DicomTag.ROIS).stream()
                .map(region -> region.text(DicomTag.ROI_FRAME_OF_REFERENCE))
                .filter(frame -> !frame.isEmpty())
                .distinct()
                .toList();
        if (frames.size() > 1) {
            throw new BadInputException(
                    image.file, "has regions in several frames of reference. Export those of the CT alone.");
        }
        return frames.isEmpty() ? "" : frames.get(0);
    }

    /** Points and open lines enclose nothing, and are passed over. */
    private static List<Contour> contours(DicomImage image, Map<Long, Integer> values) {
        List<Contour> contours = new ArrayList<>();
        for (Item region : image.items(DicomTag.ROI_CONTOURS)) {
            Integer value = values.get(number(image, region, REFERENCED_ROI));
            if (value == null) {
                throw new BadInputException(image.file, "draws a region that it does not describe. Export it again.");
            }
            for (Item contour : region.items(DicomTag.CONTOURS)) {
                if (contour.text(DicomTag.CONTOUR_TYPE).matches("CLOSED_PLANAR|CLOSEDPLANAR_XOR")) {
                    contours.add(new Contour(value, points(contour.addTo(new Fields(image.file)))));
                }
            }
        }
        if (contours.isEmpty()) {
            throw new BadInputException(image.file, "is a structure set without closed contours. Export it again.");
        }
        // A contour that is given twice would be its own hole.
        return contours.stream().distinct().toList();
    }

    private static List<Vec3> points(Fields contour) {
        int count = (int) contour.whole(CONTOUR_POINTS.toString(), 1, Integer.MAX_VALUE / 3);
        double[] xyz = contour.numbers(CONTOUR_DATA.toString(), 3 * count);
        if (!Arrays.stream(xyz).allMatch(mm -> Math.abs(mm) < DicomImage.MAX_REACH_MM)) {
            throw contour.invalid(CONTOUR_DATA.toString(), "positions in millimetres");
        }
        return IntStream.range(0, count)
                .mapToObj(n -> new Vec3(xyz[3 * n], xyz[3 * n + 1], xyz[3 * n + 2]))
                .toList();
    }

    /** A converted CT may have its slices along any of its axes. */
    private static Optional<Pixels> pixelsOf(Grid ct, List<Contour> contours) {
        List<Vec3> steps = Stream.of(ct.stepI(), ct.stepJ(), ct.stepK())
                .map(LabelPlanes::toLpsMm)
                .toList();
        int[] sizes = {ct.ni(), ct.nj(), ct.nk()};
        return IntStream.range(0, 3)
                .mapToObj(i -> new Pixels(
                        LabelPlanes.toLpsMm(ct.origin()),
                        steps.get(i),
                        steps.get((i + 1) % 3),
                        steps.get((i + 2) % 3),
                        sizes[i],
                        sizes[(i + 1) % 3]))
                .filter(pixels -> areFlat(contours, pixels.normal()))
                .findFirst();
    }

    private static boolean areFlat(List<Contour> contours, Vec3 normal) {
        return contours.stream().allMatch(contour -> {
            DoubleSummaryStatistics heights = extent(contour.points().stream(), normal);
            return heights.getMax() - heights.getMin() <= 2 * TOLERANCE_MM;
        });
    }

    private static Pixels ownPixels(Path file, List<Contour> contours) {
        Vec3 largest = contours.stream()
                .map(DicomStructureSet::areaVector)
                .max(Comparator.comparingDouble(Vec3::norm))
                .orElseThrow();
        if (largest.norm() < OWN_PIXEL_MM * OWN_PIXEL_MM || !areFlat(contours, largest.unit())) {
            throw new BadInputException(
                    file, "has contours that are not areas in parallel planes. Export the regions as a DICOM SEG.");
        }
        Vec3 normal = largest.unit().times(largest.z() < 0 ? -1 : 1);
        Vec3 axis = Math.abs(normal.x()) < 0.9 ? Vec3.X : Vec3.Y;
        Vec3 alongI = axis.minus(normal.times(axis.dot(normal))).unit();
        Vec3 alongJ = normal.cross(alongI);
        var is = extent(contours.stream().flatMap(contour -> contour.points().stream()), alongI);
        var js = extent(contours.stream().flatMap(contour -> contour.points().stream()), alongJ);
        // Off the round numbers that contours run along, so that an edge takes the pixels on its inner side alone.
        double margin = 2.5 * OWN_PIXEL_MM;
        double columns = Math.ceil((is.getMax() - is.getMin() + 2 * margin) / OWN_PIXEL_MM) + 1;
        double rows = Math.ceil((js.getMax() - js.getMin() + 2 * margin) / OWN_PIXEL_MM) + 1;
        if (Math.max(columns, rows) > MAX_PIXELS_ACROSS) {
            throw new BadInputException(file, "has contours that spread over more than 2 m. Export it again.");
        }
        return new Pixels(
                alongI.times(is.getMin() - margin).plus(alongJ.times(js.getMin() - margin)),
                alongI.times(OWN_PIXEL_MM),
                alongJ.times(OWN_PIXEL_MM),
                normal,
                (int) columns,
                (int) rows);
    }

    /** A = ½ Σ (pₙ − p₀) × (pₙ₊₁ − p₀) */
    private static Vec3 areaVector(Contour contour) {
        List<Vec3> points = contour.points();
        return IntStream.range(1, points.size() - 1)
                .mapToObj(n -> points.get(n)
                        .minus(points.get(0))
                        .cross(points.get(n + 1).minus(points.get(0))))
                .reduce(Vec3.ZERO, Vec3::plus)
                .times(0.5);
    }

    private static DoubleSummaryStatistics extent(Stream<Vec3> points, Vec3 direction) {
        return points.mapToDouble(direction::dot).summaryStatistics();
    }
}
