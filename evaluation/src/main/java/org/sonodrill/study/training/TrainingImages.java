package org.sonodrill.study.training;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.OutputFolder;

/** Exports simulated slices of generated patients, with their labels, as NumPy arrays that training reads. */
public final class TrainingImages {
    /** Lower seeds are kept for demos, calibration and studies, so that no network has seen their patients. */
    public static final long LOWEST_SEED = 1000;

    private static final int MAX_PATIENTS = 1_000_000;
    private static final String INDEX = "images.json";
    private static final int FORMAT_VERSION = 1;

    record Index(
            int formatVersion,
            double pixelMm,
            double bandMm,
            double steepestDeg,
            int slicesPerVolume,
            List<Long> patients) {}

    private TrainingImages() {}

    /**
     * Writes the folder whole or not at all, and returns the number of images.
     *
     * @param progress is told how many patients are done
     */
    public static long export(Path target, long firstSeed, int patients, boolean force, IntConsumer progress) {
        if (patients < 1 || patients > MAX_PATIENTS) {
            throw new BadInputException(
                    "cannot export " + patients + " patients. Ask for 1 or more, up to " + MAX_PATIENTS + ".");
        }
        if (firstSeed < LOWEST_SEED || firstSeed > Long.MAX_VALUE - patients) {
            throw new BadInputException("the first seed cannot be " + firstSeed + ". Start at " + LOWEST_SEED
                    + " or a little above: lower seeds are kept for testing.");
        }
        List<Long> seeds =
                LongStream.range(firstSeed, firstSeed + patients).boxed().toList();
        try (OutputFolder folder = OutputFolder.create(target, INDEX, force)) {
            double pixelMetres = 0;
            for (int n = 0; n < patients; n++) {
                PatientImages images = PatientImages.render(seeds.get(n));
                images.write(folder.path(), seeds.get(n));
                pixelMetres = images.pixelMetres();
                progress.accept(n + 1);
            }
            Json.write(
                    folder.resolve(INDEX),
                    new Index(
                            FORMAT_VERSION,
                            1000 * pixelMetres,
                            1000 * BoneBand.THICKNESS_METRES,
                            Math.toDegrees(BoneBand.STEEPEST_RADIANS),
                            PatientImages.SLICES_PER_VOLUME,
                            seeds));
            folder.commit();
        } catch (IOException e) {
            throw OutputFile.unwritable(target, e);
        }
        return (long) patients * PatientImages.COUNT;
    }
}
