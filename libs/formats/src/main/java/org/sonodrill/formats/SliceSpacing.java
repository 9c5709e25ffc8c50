package org.sonodrill.formats;

import static org.sonodrill.formats.DicomImage.TOLERANCE_MM;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.geometry.Vec3;

/**
 * The evenly spaced planes from a stack's first slice to its last.
 *
 * @param step in LPS millimetres. With a tilted gantry it is not at right angles to the slices.
 * @param resampledFrom where each slice lies, counted in planes; empty if the slices are the planes
 */
record SliceSpacing(Vec3 step, int count, List<Double> resampledFrom) {
    /** With more planes than this for each slice, the volume would be made up and not measured. */
    private static final int MAX_PLANES_PER_SLICE = 10;

    /** The slices are in the order of their normal, and no two are at one position. */
    static SliceSpacing of(Path source, List<Slice> slices, List<String> warnings) {
        Slice first = slices.get(0);
        Vec3 normal = first.normal();
        int last = slices.size() - 1;
        if (last == 0) {
            warnings.add("it is a single slice. Keep the files of a series together in one folder.");
            return new SliceSpacing(normal.times(thickness(first.image())), 1, List.of());
        }
        Vec3 span = slices.get(last).origin().minus(first.origin());
        double length = span.dot(normal);
        double[] heights = slices.stream()
                .mapToDouble(slice -> slice.origin().minus(first.origin()).dot(normal))
                .toArray();
        double[] gaps = IntStream.range(0, last)
                .mapToDouble(n -> heights[n + 1] - heights[n])
                .toArray();
        if (isEven(slices)) {
            return new SliceSpacing(span.times(1.0 / last), slices.size(), List.of());
        }
        for (int n = 0; n < last; n++) {
            if (offLine(slices.get(n), first, span, heights[n] / length) > TOLERANCE_MM) {
                throw new BadInputException(
                        source,
                        "has slices that are not on one line: " + slices.get(n).name() + " lies to the side of the line"
                                + " from " + first.name() + " to "
                                + slices.get(last).name()
                                + ". Put the slices of one acquisition in a folder of their own.");
            }
        }
        int widest = IntStream.range(0, last)
                .boxed()
                .max(Comparator.comparingDouble(n -> gaps[n]))
                .orElseThrow();
        double[] rising = Arrays.stream(gaps).sorted().toArray();
        String steps = String.format(
                Locale.ROOT,
                "%.2f to %.2f mm apart (most of all %s and %s)",
                rising[0],
                gaps[widest],
                slices.get(widest).name(),
                slices.get(widest + 1).name());
        // The finest step that is common, since two blocks of slices may meet at any distance.
        long intervals = Math.round(length / rising[last / 10]);
        if (intervals > (long) MAX_PLANES_PER_SLICE * last) {
            throw new BadInputException(
                    source,
                    "has slices that are " + steps + ", too uneven to be resampled. Copy any missing slices, or put"
                            + " those of one acquisition in a folder of their own.");
        }
        warnings.add(String.format(
                Locale.ROOT,
                "its slices are %s, so it is resampled at %.2f mm by linear interpolation. Copy any that are missing.",
                steps,
                length / intervals));
        return new SliceSpacing(
                span.times(1.0 / intervals),
                (int) intervals + 1,
                Arrays.stream(heights).mapToObj(h -> h / length * intervals).toList());
    }

    /** The slices are in the order of their normal. */
    static boolean isEven(List<Slice> slices) {
        Slice first = slices.get(0);
        int last = slices.size() - 1;
        Vec3 span = slices.get(last).origin().minus(first.origin());
        double tolerance = Math.min(TOLERANCE_MM, span.dot(first.normal()) / last / 4);
        return IntStream.range(0, last)
                .allMatch(n -> offLine(slices.get(n), first, span, (double) n / last) < tolerance);
    }

    /** Returns the planes' values, given the slices'. Whole numbers stay whole. */
    IntToDoubleFunction resampled(IntToDoubleFunction slices, int area, boolean whole) {
        if (resampledFrom.isEmpty()) {
            return slices;
        }
        int[] below = new int[count];
        double[] weights = new double[count];
        for (int k = 0, n = 0; k < count; k++) {
            while (n + 2 < resampledFrom.size() && resampledFrom.get(n + 1) <= k) {
                n++;
            }
            below[k] = n;
            weights[k] = (k - resampledFrom.get(n)) / (resampledFrom.get(n + 1) - resampledFrom.get(n));
        }
        return n -> {
            int k = n / area;
            int at = n + (below[k] - k) * area;
            double value = (1 - weights[k]) * slices.applyAsDouble(at) + weights[k] * slices.applyAsDouble(at + area);
            return whole ? Math.rint(value) : value;
        };
    }

    private static double offLine(Slice slice, Slice first, Vec3 span, double fraction) {
        return slice.origin().distanceTo(first.origin().plus(span.times(fraction)));
    }

    private static double thickness(DicomImage image) {
        String text = image.text(DicomTag.SLICE_THICKNESS);
        return text.matches("\\d{1,3}(\\.\\d*)?") && Double.parseDouble(text) > 0 ? Double.parseDouble(text) : 1;
    }
}
