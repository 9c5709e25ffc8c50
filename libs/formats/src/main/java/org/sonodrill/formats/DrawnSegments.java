package org.sonodrill.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.formats.ImageFile.DicomOrigin;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Segment;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.imaging.Grid;

/** Gathers the segments of a SEG or an RTSTRUCT plane by plane, and makes label maps of them: several if they overlap. */
final class DrawnSegments {
    /** The pixels from {@code start} up to {@code end}, counted row by row, of a drawn plane. */
    private record Run(int plane, int start, int end) {}

    /** Segments that do not overlap, and the pixels of each plane that they take. */
    private record Layer(List<Integer> numbers, Map<Integer, BitSet> taken) {
        boolean hasRoomFor(List<Run> runs) {
            return runs.stream()
                    .allMatch(run -> pixelsOf(run).get(run.start(), run.end()).isEmpty());
        }

        BitSet pixelsOf(Run run) {
            return taken.computeIfAbsent(run.plane(), plane -> new BitSet());
        }
    }

    private static final int MAX_RUNS = 20_000_000;

    private final DicomImage image;
    private final Map<Integer, String> names;
    private final Map<Integer, List<Run>> runs = new TreeMap<>();
    private int runCount;

    /** The names are by segment number. */
    DrawnSegments(DicomImage image, Map<Integer, String> names) {
        this.image = image;
        this.names = names;
    }

    void add(int number, int plane, int start, int end) {
        if (!names.containsKey(number)) {
            throw new BadInputException(
                    image.file, "draws a segment " + number + " that it does not describe. Export it again.");
        }
        if (++runCount > MAX_RUNS) {
            throw new BadInputException(
                    image.file, "is over the limit of 20 million runs. Export the vertebrae alone.");
        }
        runs.computeIfAbsent(number, absent -> new ArrayList<>()).add(new Run(plane, start, end));
    }

    ImageFile toImage(String format, LabelPlanes planes, Grid grid, String frameOfReference, List<String> warnings) {
        List<Layer> layers = layers(grid);
        long[] sizes = layers.size() > 1
                ? new long[] {grid.ni(), grid.nj(), grid.nk(), layers.size()}
                : new long[] {grid.ni(), grid.nj(), grid.nk()};
        var voxels = new Voxels(Voxels.count(image.file, sizes));
        int[] sources = planes.sources(grid);
        List<Segment> segments = new ArrayList<>();
        for (int index = 0; index < layers.size(); index++) {
            for (int number : layers.get(index).numbers()) {
                segments.add(new Segment(index, number, names.getOrDefault(number, "")));
            }
            paint(layers.get(index), sources, grid.ni() * grid.nj(), voxels);
        }
        List<String> all = new ArrayList<>(warnings);
        if (planes.isUneven()) {
            all.add("its slices are unevenly spaced, so each fills the space halfway to the next.");
        }
        ObjectNode storage = Json.object()
                .put("modality", image.text(DicomTag.MODALITY))
                .put("transfer_syntax", image.text(DicomTag.TRANSFER_SYNTAX));
        var origin = new DicomOrigin(frameOfReference, List.of());
        return new ImageFile(
                format,
                Layout.of(sizes),
                grid,
                Optional.empty(),
                new Values(ScalarType.UINT16, voxels::at, true),
                new Notes(all, new Fields(image.file), segments, storage, Optional.of(origin)));
    }

    /** Puts each segment into the first layer that has room for it. */
    private List<Layer> layers(Grid grid) {
        List<Layer> layers = new ArrayList<>(List.of(new Layer(new ArrayList<>(), new HashMap<>())));
        runs.forEach((number, own) -> {
            Layer layer = layers.stream()
                    .filter(candidate -> candidate.hasRoomFor(own))
                    .findFirst()
                    .orElseGet(() -> new Layer(new ArrayList<>(), new HashMap<>()));
            if (layer.numbers().isEmpty() && !layers.get(0).numbers().isEmpty()) {
                layers.add(layer);
                Voxels.count(image.file, grid.ni(), grid.nj(), grid.nk(), layers.size());
            }
            layer.numbers().add(number);
            own.forEach(run -> layer.pixelsOf(run).set(run.start(), run.end()));
        });
        return layers;
    }

    private void paint(Layer layer, int[] sources, int area, Voxels voxels) {
        Map<Integer, List<Map.Entry<Integer, Run>>> byPlane = new HashMap<>();
        for (int number : layer.numbers()) {
            for (Run run : runs.getOrDefault(number, List.of())) {
                byPlane.computeIfAbsent(run.plane(), plane -> new ArrayList<>()).add(Map.entry(number, run));
            }
        }
        int[] pixels = new int[area];
        for (int source : sources) {
            Arrays.fill(pixels, 0);
            for (var numbered : byPlane.getOrDefault(source, List.of())) {
                Arrays.fill(
                        pixels, numbered.getValue().start(), numbered.getValue().end(), numbered.getKey());
            }
            for (int value : pixels) {
                voxels.add(value);
            }
        }
    }
}
