package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * Recorded ultrasound as its file holds it, with brightness from 0 to 255.
 *
 * @param pictures one file for each k, or none if it came from one file of another kind
 */
record ScanFile(Path path, Volume grey, List<Path> pictures) {
    static ScanFile read(Path path, Consumer<String> notes) {
        List<Path> pictures = PictureFiles.at(path);
        if (!pictures.isEmpty()) {
            return new ScanFile(path, PictureFiles.stack(pictures), pictures);
        }
        ImageFile file = VolumeFiles.open(path);
        file.warnings().forEach(notes);
        return new ScanFile(path, grey(path, single(path, file, notes), notes), List.of());
    }

    /** Says whether the pixels have a size. Plus, and others that know none, write 1 mm, which no scanner has. */
    boolean isScaled() {
        Grid grid = grey.grid();
        return Math.abs(grid.stepI().norm() - 0.001) + Math.abs(grid.stepJ().norm() - 0.001) > 1e-9;
    }

    private static Volume single(Path path, ImageFile file, Consumer<String> notes) {
        Grid g = file.grid();
        List<Volume> parts =
                IntStream.range(0, file.volumeCount()).mapToObj(file::volume).toList();
        if (parts.size() == 1) {
            return parts.get(0);
        }
        if (parts.size() == 3 && file.valueType().equals("uint8")) {
            notes.accept("taking its three values for each pixel as colours, and averaging them.");
            return new Volume(
                    g,
                    n -> (parts.get(0).at(n) + parts.get(1).at(n) + parts.get(2).at(n)) / 3);
        }
        if (g.nk() > 1) {
            throw new BadInputException(path, "holds " + parts.size() + " volumes. Export the one you want.");
        }
        return new Volume(
                new Grid(g.ni(), g.nj(), parts.size(), g.origin(), g.stepI(), g.stepJ(), g.stepK()),
                n -> parts.get(n / g.voxelCount()).at(n % g.voxelCount()));
    }

    private static Volume grey(Path path, Volume volume, Consumer<String> notes) {
        DoubleSummaryStatistics range = IntStream.range(0, volume.grid().voxelCount())
                .mapToDouble(volume::at)
                .filter(Double::isFinite)
                .summaryStatistics();
        if (range.getMin() < 0) {
            throw new BadInputException(
                    path, "holds negative values, as CT and raw echoes do. Give B-mode ultrasound, with black at 0.");
        }
        double max = range.getMax();
        double white = max > 255 ? max : max > 0 && max <= 1 ? 1 : 255;
        if (white != 255) {
            notes.accept(String.format(Locale.ROOT, "taking %.0f as white.", white));
        }
        return new Volume(volume.grid(), n -> Double.isFinite(volume.at(n)) ? volume.at(n) * 255 / white : 0);
    }

    double stepMetres(int axis) {
        Grid grid = grey.grid();
        return List.of(grid.stepI(), grid.stepJ(), grid.stepK()).get(axis).norm();
    }
}
