package org.sonodrill.evaluation.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.Labels;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.VertebraFiles;
import org.sonodrill.planning.labels.LabelRegion;
import org.sonodrill.simulator.world.World.TrueLabels;

/** Reads the label map that a simulated patient really is, beside the one on which their case was planned. */
@API(status = API.Status.INTERNAL)
public final class TrueLabelsFile {
    /** With less of the planned vertebra than this inside the true one, the two files are not of one frame. */
    private static final double MIN_OVERLAP = 0.2;

    private static final Pattern MESH = Pattern.compile("(?i)\\.(ply|stl|obj)$");

    private TrueLabelsFile() {}

    /** Tidies the labels as planning does. A case does not keep its file's numbering, so the target is known by its place. */
    public static TrueLabels read(Path file, Case plan, Consumer<String> notes) {
        var files = new VertebraFiles(plan.level(), notes);
        Volume labels = MESH.matcher(file.toString()).find()
                ? files.readMeshes(List.of(file), null)
                : files.readLabels(List.of(file), null, valueOfTarget(file, plan));
        if (valueOverTarget(file, labels, plan) != plan.level().verseLabel()) {
            throw new BadInputException(
                    file,
                    "has another vertebra where the case has " + plan.level()
                            + ". Number it as the planned labels were.");
        }
        List<String> warnings = new ArrayList<>();
        Volume region = tidied(file, labels, plan, warnings);
        warnings.forEach(warning -> notes.accept(file + ": " + warning));
        return new TrueLabels(String.valueOf(file.getFileName()), region);
    }

    private static Volume tidied(Path file, Volume labels, Case plan, List<String> warnings) {
        try {
            return LabelRegion.around(labels, plan.level(), warnings);
        } catch (BadInputException e) {
            throw new BadInputException(file, String.valueOf(e.getMessage()), e);
        }
    }

    /** Returns null for masks and layers, which their names tell apart. */
    private static @Nullable Integer valueOfTarget(Path file, Case plan) {
        List<Labels.Layer> layers = Files.isDirectory(file)
                ? List.of()
                : VolumeFiles.readLabels(file).layers();
        return layers.size() == 1 ? valueOverTarget(file, layers.get(0).volume(), plan) : null;
    }

    private static int valueOverTarget(Path file, Volume labels, Case plan) {
        Grid grid = plan.labels().grid();
        int target = plan.level().verseLabel();
        Map<Integer, Integer> counts = new TreeMap<>();
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    if (plan.labels().at(i, j, k) == target) {
                        counts.merge((int) Math.round(labels.nearest(grid.pointAt(i, j, k), 0)), 1, Integer::sum);
                    }
                }
            }
        }
        int voxels = counts.values().stream().mapToInt(count -> count).sum();
        return counts.entrySet().stream()
                .filter(count -> count.getKey() > 0 && count.getValue() >= MIN_OVERLAP * voxels)
                .max(Map.Entry.comparingByValue())
                .orElseThrow(
                        () -> new BadInputException(
                                file,
                                "has no vertebra where the case has " + plan.level()
                                        + ". Give a label map of the same patient, in the frame of the one that was planned on."))
                .getKey();
    }
}
