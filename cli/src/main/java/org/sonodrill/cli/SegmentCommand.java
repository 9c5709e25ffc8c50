package org.sonodrill.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.formats.scan.Beam;
import org.sonodrill.formats.scan.Scan;
import org.sonodrill.formats.scan.ScanFile;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.offline.ScanSurface;
import org.sonodrill.segmentation.offline.SurfaceFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "segment", description = "Finds the bone surface in a recorded ultrasound image, sequence or volume.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SegmentCommand implements Callable<Integer> {
    private static final int IMAGES_PER_PROGRESS_LINE = 100;

    record Summary(String detector, String beam, int images, long imagesWithBone, long points, List<String> written) {}

    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "F",
            description = "A PNG, JPEG, BMP or TIFF picture, a folder of them, or MetaImage, NRRD, NIfTI or DICOM.")
    private Path input;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "F2",
            description = "What to write, by its ending: .png draws the surface, .csv lists its points, and .nii or"
                    + " .nii.gz holds its probability at each pixel. May be repeated.")
    private List<Path> outs;

    @Option(
            names = "--pixel-mm",
            split = ",",
            paramLabel = "MM",
            description = "The size of a pixel, or its sizes across and along the beam. Default: as the file says.")
    private double @Nullable [] pixelMm;

    @Option(
            names = "--beam",
            paramLabel = "AXIS",
            description = "The array's axis along which the sound goes: i, j, k, -i, -j or -k. Default: j, down the"
                    + " picture; for a volume, the direction in which it darkens.")
    private @Nullable String beam;

    @Option(
            names = "--plus-config",
            paramLabel = "XML",
            description = "The Plus configuration of a tracked sequence, which gives its scale and places its points.")
    private @Nullable Path plusConfig;

    @Mixin
    private DetectorOptions detectors;

    @Option(names = "--json", description = "Print the summary as JSON.")
    private boolean json;

    @Option(names = "--force", description = "Replace files that exist.")
    private boolean force;

    @Override
    public Integer call() {
        if (pixelMm != null && (pixelMm.length > 2 || !Arrays.stream(pixelMm).allMatch(mm -> mm > 0))) {
            throw new BadInputException("--pixel-mm takes one positive size, or two, such as 0.085 or 0.08,0.09.");
        }
        outs.forEach(out -> SurfaceFiles.check(out, input, force));
        OutputFile.check(outs.stream().distinct().toList(), GivenFiles.except(spec, "--out"), force);
        PrintWriter err = spec.commandLine().getErr();
        Consumer<String> notes = note -> err.println(input + ": " + note);
        Beam given = beam == null ? null : Beam.parse(beam);
        try (BoneDetector detector = detectors.open()) {
            Scan scan = Scan.of(ScanFile.read(input, plusConfig, notes), given, pixelMm, notes);
            ScanSurface surface = ScanSurface.find(scan, detector, done -> {
                if (done % IMAGES_PER_PROGRESS_LINE == 0) {
                    err.println("Image " + done + " of " + scan.count());
                }
            });
            outs.forEach(out -> SurfaceFiles.write(surface, out));
            report(surface, detector);
        }
        return Main.DONE;
    }

    private void report(ScanSurface surface, BoneDetector detector) {
        var summary = new Summary(
                detector.description(),
                surface.scan().beam().toString(),
                surface.scan().count(),
                surface.points().stream().filter(points -> !points.isEmpty()).count(),
                surface.points().stream().mapToLong(List::size).sum(),
                outs.stream().map(Path::toString).toList());
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(Json.text(summary).strip());
        } else {
            out.println("Found " + summary.points + " surface points, in " + summary.imagesWithBone + " of "
                    + summary.images + (summary.images == 1 ? " image" : " images") + " (" + summary.detector + ").");
            out.println("Wrote " + String.join(", ", summary.written));
        }
    }
}
