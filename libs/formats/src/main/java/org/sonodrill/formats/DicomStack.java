package org.sonodrill.formats;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.DicomImage.Slice;
import org.sonodrill.geometry.Vec3;

/**
 * Slices that can make one volume: a series, or a part of one that has several orientations or passes.
 *
 * @param slices in the order of their normal
 * @param part what sets this apart from the rest of its series, if anything
 * @param notes what the user should know if this is read
 * @param fault why it cannot be read, which matters only if it is chosen
 */
record DicomStack(
        DicomImage model, List<Slice> slices, String part, List<String> notes, Optional<BadInputException> fault) {
    /** Scanners add a picture or two to a series, to show where its slices lie. */
    private static final int MAX_STRAYS = 3;

    private static final int MAX_GEOMETRIES = 1000;
    private static final double PARALLEL_COSINE = 0.999;

    static List<DicomStack> of(List<DicomImage> images) {
        return grouped(images, image -> image.text(DicomTag.SERIES)).stream()
                .flatMap(series -> {
                    try {
                        return ofSeries(series).stream();
                    } catch (BadInputException e) {
                        return Stream.of(new DicomStack(series.get(0), List.of(), "", List.of(), Optional.of(e)));
                    }
                })
                .toList();
    }

    DicomStack noting(String note) {
        return new DicomStack(
                model,
                slices,
                part,
                Stream.concat(Stream.of(note), notes.stream()).toList(),
                fault);
    }

    private static List<DicomStack> ofSeries(List<DicomImage> images) {
        List<String> strays = new ArrayList<>();
        List<List<Slice>> groups = byGeometry(images, strays);
        List<Slice> largest =
                groups.stream().max(Comparator.comparing(List::size)).orElseThrow();
        List<List<Slice>> kept = new ArrayList<>();
        for (List<Slice> group : groups) {
            if (group.size() > MAX_STRAYS || 2 * group.size() >= largest.size()) {
                kept.add(group);
            } else {
                group.forEach(slice -> requireStray(slice, largest));
                group.forEach(slice -> strays.add(slice.name()));
            }
        }
        List<String> notes = strays.isEmpty()
                ? List.of()
                : List.of(strays.get(0) + (strays.size() > 1 ? " and " + (strays.size() - 1) + " more are" : " is")
                        + " in the series, but of another size or orientation than its slices, and left out.");
        List<DicomStack> stacks = new ArrayList<>();
        for (List<Slice> group : kept) {
            Collection<List<Slice>> passes = passes(sorted(group));
            for (List<Slice> pass : passes) {
                DicomImage model = pass.get(0).image();
                String part = passes.size() > 1 ? "acquisition " + model.text(DicomTag.ACQUISITION_NUMBER) : "";
                stacks.add(new DicomStack(model, pass, part, notes, Optional.empty()));
            }
        }
        return stacks;
    }

    private static List<List<Slice>> byGeometry(List<DicomImage> images, List<String> strays) {
        List<List<Slice>> groups = new ArrayList<>();
        boolean hasPrimary = images.stream().anyMatch(image -> !isSecondary(image));
        for (DicomImage image : images) {
            if (hasPrimary && isSecondary(image) && image.frames() == 1 && !hasGeometry(image)) {
                strays.add(String.valueOf(image.file.getFileName()));
                continue;
            }
            for (Slice slice : image.slices()) {
                groups.stream()
                        .filter(group -> group.get(0).stacksWith(slice))
                        .findFirst()
                        .ifPresentOrElse(group -> group.add(slice), () -> groups.add(new ArrayList<>(List.of(slice))));
                if (groups.size() > MAX_GEOMETRIES) {
                    throw new BadInputException(
                            image.file, "is in a series of over 1000 orientations. Name a series of parallel slices.");
                }
            }
        }
        return groups;
    }

    private static boolean isSecondary(DicomImage image) {
        return image.text(DicomTag.IMAGE_TYPE).contains("SECONDARY");
    }

    private static boolean hasGeometry(DicomImage image) {
        return !image.items(DicomTag.PER_FRAME_GROUPS).isEmpty()
                || (!image.text(DicomTag.IMAGE_ORIENTATION).isEmpty()
                        && !image.text(DicomTag.PIXEL_SPACING).isEmpty());
    }

    /** A parallel picture at a height that the stack lacks may be one of its slices with a wrong header. */
    private static void requireStray(Slice odd, List<Slice> stack) {
        Slice first = stack.get(0);
        Vec3 normal = first.normal();
        if (Math.abs(odd.normal().dot(normal)) > PARALLEL_COSINE
                && odd.image().isGrey()
                && odd.image().text(DicomTag.IMAGE_TYPE).equals(first.image().text(DicomTag.IMAGE_TYPE))
                && stack.stream()
                        .allMatch(slice ->
                                Math.abs(slice.origin().minus(odd.origin()).dot(normal)) > DicomImage.TOLERANCE_MM)) {
            throw new BadInputException(
                    odd.image().file,
                    "has a different size or orientation than the other slices of its series, such as " + first.name()
                            + ", and may be one of them. Export the series again, or remove the file.");
        }
    }

    private static List<Slice> sorted(List<Slice> slices) {
        Vec3 normal = slices.get(0).normal();
        return slices.stream()
                .sorted(Comparator.comparingDouble(slice -> slice.origin().dot(normal)))
                .toList();
    }

    /**
     * Splits acquisitions that cover the same stretch, as before and after contrast. Those that follow on, or that
     * interleave evenly, stay one.
     */
    private static Collection<List<Slice>> passes(List<Slice> sorted) {
        List<List<Slice>> passes = grouped(sorted, slice -> slice.image().text(DicomTag.ACQUISITION_NUMBER));
        Vec3 normal = sorted.get(0).normal();
        if (SliceSpacing.isEven(sorted)) {
            return List.of(sorted);
        }
        for (int n = 1; n < passes.size(); n++) {
            List<Slice> before = passes.get(n - 1);
            List<Slice> next = passes.get(n);
            Vec3 overlap =
                    before.get(before.size() - 1).origin().minus(next.get(0).origin());
            if (next.size() > 1 && overlap.dot(normal) > DicomImage.TOLERANCE_MM) {
                return passes;
            }
        }
        return List.of(sorted);
    }

    private static <T> List<List<T>> grouped(List<T> all, Function<T, String> key) {
        return List.copyOf(all.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values());
    }
}
