package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile.DicomOrigin;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** A patient's CT, with what its volume alone does not tell: which labels are its own, and where it was interpolated. */
@API(status = INTERNAL)
public final class CtFile {
    /** Interpolated across more than this, a pedicle's wall cannot be told from its surroundings. */
    private static final double MAX_GAP_MM = 3;

    /** This share of a vertebra at either end is the tips of its processes and the rim of an endplate. */
    private static final double END_SHARE = 0.1;

    private final Path file;
    private final Optional<String> series;
    private @Nullable ImageFile image;

    /**
     * The file is read when it is first needed, and only once.
     *
     * @param series the number, description or UID of a DICOM series, if the user chose one
     */
    public CtFile(Path file, @Nullable String series) {
        this.file = file;
        this.series = Optional.ofNullable(series);
    }

    /** Passes on what the user should know, without the file's name. */
    public Volume volume(Consumer<String> warnings) {
        return VolumeFiles.onlyVolume(file, image(), warnings);
    }

    /** Returns the facts that {@link Inspection} gives of a volume. */
    public ObjectNode facts() {
        return Inspection.of(image());
    }

    /** Reads labels as {@link VolumeFiles#readLabels} does. Those in DICOM must have been drawn on this CT. */
    public Labels readLabels(Path labels) {
        ImageFile drawn =
                VolumeFiles.open(labels, new DicomRequest(Optional.empty(), () -> Optional.of(image().grid())));
        String theirs = frameOfReference(drawn);
        String ours = theirs.isEmpty() ? "" : frameOfReference(image());
        if (!ours.isEmpty() && !ours.equals(theirs)) {
            throw new BadInputException(
                    labels,
                    "was drawn on another scan than " + file + ": their frames of reference differ. Give the CT that"
                            + " it was drawn on, or if only the UIDs were changed, export the labels as NRRD.");
        }
        return VolumeFiles.labels(labels, drawn);
    }

    /**
     * Refuses a CT that was interpolated across a wide gap in the middle of a vertebra, and notes one at its ends.
     *
     * @param value what marks the vertebra in the labels
     * @param notes takes sentences that start with the file's name
     */
    public void requireSlicesThrough(Volume labels, int value, String vertebra, Consumer<String> notes) {
        List<Double> slices =
                image().dicomOrigin().map(DicomOrigin::resampledFrom).orElse(List.of());
        double[] planes = slices.isEmpty() ? new double[0] : planesOf(labels, value);
        if (planes.length == 0) {
            return;
        }
        int end = (int) (END_SHARE * planes.length);
        double middle = widestGapMm(slices, planes[end], planes[planes.length - 1 - end]);
        double whole = widestGapMm(slices, planes[0], planes[planes.length - 1]);
        requireNarrow(middle, " through " + vertebra);
        if (whole > MAX_GAP_MM + DicomImage.TOLERANCE_MM) {
            notes.accept(String.format(
                    Locale.ROOT,
                    "%s: its slices are at most %.1f mm apart through the middle of %s, but up to %.1f mm at its ends.",
                    file,
                    middle,
                    vertebra,
                    whole));
        }
    }

    /** Refuses a CT with a wide gap anywhere, for when it is not known where in it the vertebra lies. */
    public void requireSlicesThroughout() {
        List<Double> slices =
                image().dicomOrigin().map(DicomOrigin::resampledFrom).orElse(List.of());
        requireNarrow(widestGapMm(slices, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY), "");
    }

    private void requireNarrow(double gapMm, String where) {
        if (gapMm > MAX_GAP_MM + DicomImage.TOLERANCE_MM) {
            throw new BadInputException(
                    file,
                    String.format(
                            Locale.ROOT,
                            "has a gap of %.1f mm between slices%s, where at most %.0f mm is interpolated."
                                    + " Copy any missing slices, or export a thinner series.",
                            gapMm,
                            where,
                            MAX_GAP_MM));
        }
    }

    /** Returns the CT's index k of each voxel of a label, in rising order. */
    private double[] planesOf(Volume labels, int value) {
        Grid grid = labels.grid();
        Grid ct = image().grid();
        return IntStream.range(0, grid.voxelCount())
                .filter(n -> labels.at(n) == value)
                .mapToDouble(n -> {
                    int row = n / grid.ni();
                    int plane = row / grid.nj();
                    return ct.indexOf(grid.pointAt(n % grid.ni(), row % grid.nj(), plane))
                            .z();
                })
                .sorted()
                .toArray();
    }

    private double widestGapMm(List<Double> slices, double from, double to) {
        Grid ct = image().grid();
        Vec3 normal = ct.stepI().unit().cross(ct.stepJ().unit());
        double planeMm = Math.abs(ct.stepK().dot(normal)) / Lengths.MILLIMETRE;
        double rounding = 1e-3;
        return IntStream.range(1, slices.size())
                .filter(n -> slices.get(n) > from + rounding && slices.get(n - 1) < to - rounding)
                .mapToDouble(n -> (slices.get(n) - slices.get(n - 1)) * planeMm)
                .max()
                .orElse(0);
    }

    private static String frameOfReference(ImageFile image) {
        return image.dicomOrigin().map(DicomOrigin::frameOfReference).orElse("");
    }

    private ImageFile image() {
        if (image == null) {
            image = VolumeFiles.open(file, DicomRequest.ofSeries(series));
        }
        return image;
    }
}
