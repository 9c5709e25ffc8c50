package org.sonodrill.segmentation.offline;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.OutputFile;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.formats.scan.ScanFile;
import org.sonodrill.geometry.Vec3;

/** Writes a found surface as a drawing, a table or probabilities, by the ending of the file's name. */
@API(status = INTERNAL)
public final class SurfaceFiles {
    private SurfaceFiles() {}

    /** Refuses, before any work is done, a name that cannot or must not be written. */
    public static void check(Path out, Path input, boolean force) {
        if (!name(out).matches("(?s).*\\.(png|csv|nii|nii\\.gz)")) {
            throw new BadInputException(
                    out, "must end in .png for a drawing, .csv for points, or .nii or .nii.gz for probabilities.");
        }
        try {
            for (Path source : ScanFile.sources(input)) {
                if (Files.exists(out) && Files.exists(source) && Files.isSameFile(source, out)) {
                    throw new BadInputException(out, "is an input. Choose another name.");
                }
            }
        } catch (IOException e) {
            throw InputFiles.unreadable(out, e);
        }
        OutputFile.check(out, force);
    }

    public static void write(ScanSurface surface, Path out) {
        if (name(out).endsWith(".png")) {
            OutputFile.write(out, stream -> ScanSheet.write(surface, null, stream));
        } else if (name(out).endsWith(".csv")) {
            OutputFile.write(out, surface::writeTable);
        } else {
            NiftiWriter.write(out, surface.probabilities());
        }
    }

    /** Draws the surface, and in each placed image the outline of a bone with this signed distance in metres. */
    public static void writeSheet(ScanSurface surface, ToDoubleFunction<Vec3> bone, Path out) {
        OutputFile.write(out, stream -> ScanSheet.write(surface, bone, stream));
    }

    private static String name(Path file) {
        return file.toString().toLowerCase(Locale.ROOT);
    }
}
