package org.sonodrill.operation.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.PoseSequence;
import org.sonodrill.formats.UltrasoundFiles;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.rig.RigEdit;

/** Calibrates from sequences that Plus has recorded, with no device at hand. */
public final class Recordings {
    private static final String USUAL_REFERENCE = "Reference";
    private static final int STRIPS = 9;
    private static final double MIN_CONTRAST = 20;

    private Recordings() {}

    /** Unless one is named, a marker called Reference is used if the tip stays stiller against it than in the room. */
    public static PivotFit pivot(Path sequence, String marker, @Nullable String reference) {
        PoseSequence poses = PoseSequence.read(sequence);
        List<@Nullable String> frames = new ArrayList<>();
        frames.add(reference);
        if (reference == null && poses.joins(marker, USUAL_REFERENCE)) {
            frames.add(USUAL_REFERENCE);
        }
        List<PivotFit> fits = new ArrayList<>();
        List<RuntimeException> failures = new ArrayList<>();
        for (String frame : frames) {
            try {
                fits.add(PivotFit.of(poses.of(marker, frame).stream()
                        .map(PoseSequence.Sample::trackerFromMarker)
                        .toList()));
            } catch (Rejection | BadInputException e) {
                failures.add(e);
            }
        }
        return fits.stream()
                .min(Comparator.comparingDouble(PivotFit::residualMetres))
                .orElseThrow(() -> failures.get(0));
    }

    /** The images show a flat reflector, such as a tank's floor, while the probe moves up and down. */
    public static LagFit timing(Path images, Path sequence, String marker, @Nullable String reference) {
        PoseSequence poses = PoseSequence.read(sequence);
        List<LagFit.Position> positions = new ArrayList<>();
        for (PoseSequence.Sample sample : poses.of(
                marker, reference == null && poses.joins(marker, USUAL_REFERENCE) ? USUAL_REFERENCE : reference)) {
            double seconds = seconds(sequence, sample.seconds());
            if (positions.isEmpty()
                    || seconds > positions.get(positions.size() - 1).seconds()) {
                positions.add(
                        new LagFit.Position(seconds, sample.trackerFromMarker().origin()));
            }
        }
        List<LagFit.Echo> echoes = new ArrayList<>();
        for (var frame : UltrasoundFiles.read(images, null).frames()) {
            if (frame.valid()) {
                reflectorRow(frame.image())
                        .ifPresent(row -> echoes.add(new LagFit.Echo(seconds(images, frame.timeSeconds()), row)));
            }
        }
        echoes.sort(Comparator.comparingDouble(LagFit.Echo::seconds));
        return LagFit.of(echoes, positions);
    }

    public static RigEdit edit(Rig rig, PivotFit fit) {
        return DrillSteps.withTip(rig, fit.tipInMarker(), fit.doubt(), new RigEdit("recorded pivot"));
    }

    public static RigEdit edit(LagFit fit) {
        return TimingStep.edit(fit, "recorded reflector");
    }

    private static double seconds(Path file, OptionalDouble stamp) {
        return stamp.orElseThrow(
                () -> new BadInputException(file, "has a frame without a timestamp. Record it again."));
    }

    /** Takes the median over strips in the middle of the image, so that a tilt or a bubble does not count. */
    private static OptionalDouble reflectorRow(Volume image) {
        double[] rows = IntStream.range(STRIPS, 2 * STRIPS)
                .mapToObj(strip -> brightestBand(profile(image, strip)))
                .flatMapToDouble(OptionalDouble::stream)
                .toArray();
        return rows.length > STRIPS / 2
                ? OptionalDouble.of(Samples.median(Arrays.stream(rows)))
                : OptionalDouble.empty();
    }

    private static double[] profile(Volume image, int strip) {
        Grid grid = image.grid();
        int from = strip * grid.ni() / (3 * STRIPS);
        int to = Math.max(from + 1, (strip + 1) * grid.ni() / (3 * STRIPS));
        double[] means = new double[grid.nj()];
        for (int j = 0; j < grid.nj(); j++) {
            for (int i = from; i < to; i++) {
                means[j] += image.at(i, j, grid.nk() / 2) / (to - from);
            }
        }
        return means;
    }

    /** Returns the centre of the run above half the peak that holds the most brightness. */
    private static OptionalDouble brightestBand(double[] profile) {
        double dark = Samples.median(Arrays.stream(profile));
        double peak = Arrays.stream(profile).max().orElseThrow();
        double most = 0;
        double centre = 0;
        double sum = 0;
        double moment = 0;
        for (int row = 0; row < profile.length; row++) {
            double above = profile[row] - (peak + dark) / 2;
            sum = above > 0 ? sum + above : 0;
            moment = above > 0 ? moment + above * row : 0;
            if (sum > most) {
                most = sum;
                centre = moment / sum;
            }
        }
        return peak - dark < MIN_CONTRAST ? OptionalDouble.empty() : OptionalDouble.of(centre);
    }
}
