package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** All that an image file holds: one or more volumes on one grid, which may not be the patient's true orientation. */
public final class ImageFile {
    /** The doubt about a file whose third axis is time. */
    static final String FLAT_FRAMES = "is a list of flat frames";

    /**
     * The shape of the stored array.
     *
     * @param sizes every axis, fastest first
     * @param spatial which of them, at most three and in rising order, are the grid's i, j and k
     * @param colour whether the first axis holds red, green and blue, and perhaps opacity
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Layout(long[] sizes, int[] spatial, boolean colour) {
        /** The first three axes are spatial. */
        static Layout of(long... sizes) {
            return new Layout(
                    sizes, IntStream.range(0, Math.min(3, sizes.length)).toArray(), false);
        }

        long[] spatialSizes() {
            return IntStream.of(spatial).mapToLong(axis -> sizes[axis]).toArray();
        }

        int[] others() {
            return IntStream.range(0, sizes.length)
                    .filter(axis -> sizes[axis] > 1 && IntStream.of(spatial).noneMatch(s -> s == axis))
                    .toArray();
        }

        int stride(int axis) {
            return IntStream.range(0, axis).map(n -> (int) sizes[n]).reduce(1, (a, b) -> a * b);
        }
    }

    /** The stored values after the file's scaling, and whether they are known to be whole without a look at each. */
    record Values(ScalarType storedAs, IntToDoubleFunction at, boolean knownWhole) {
        static Values of(ScalarType type, Voxels voxels, double slope, double intercept) {
            return slope == 1 && intercept == 0
                    ? new Values(type, voxels::at, voxels.areShorts())
                    : new Values(type, n -> voxels.at(n) * slope + intercept, false);
        }
    }

    private final String format;
    private final Layout layout;
    private final Grid grid;
    private final Optional<String> doubt;
    private final Values values;
    private final List<String> warnings;
    private final Optional<PlusSequence> sequence;
    private final List<Segment> segments;
    private final ObjectNode storage;
    private final Optional<DicomOrigin> dicomOrigin;

    /** A name that the file gives to a value of one of its volumes. */
    record Segment(int layer, int value, String name) {}

    /**
     * What a header says beyond the grid and the values.
     *
     * @param storage how the file is stored, for people to read
     */
    record Notes(
            List<String> warnings,
            Fields extras,
            List<Segment> segments,
            ObjectNode storage,
            Optional<DicomOrigin> dicomOrigin) {
        Notes(List<String> warnings, Fields extras, List<Segment> segments, ObjectNode storage) {
            this(warnings, extras, segments, storage, Optional.empty());
        }
    }

    /**
     * What a grid does not say of the DICOM that it was made from.
     *
     * @param frameOfReference the UID of its coordinates; empty if none is stated
     * @param resampledFrom the index k, fractional and rising, of each slice; empty if the slices are the grid's own
     */
    record DicomOrigin(String frameOfReference, List<Double> resampledFrom) {}

    ImageFile(String format, Layout layout, Grid grid, Optional<String> doubt, Values values, Notes notes) {
        this.format = format;
        this.layout = layout;
        this.grid = grid;
        sequence = PlusSequence.of(
                notes.extras(), Arrays.copyOfRange(layout.sizes(), layout.colour() ? 1 : 0, layout.sizes().length));
        this.doubt = sequence.isPresent() ? Optional.of("is a recorded sequence of ultrasound frames") : doubt;
        this.values = values;
        warnings = List.copyOf(notes.warnings());
        segments = List.copyOf(notes.segments());
        storage = notes.storage();
        dicomOrigin = notes.dicomOrigin();
    }

    public String format() {
        return format;
    }

    /** Returns the stored type, such as {@code int16}. */
    public String valueType() {
        return values.storedAs().toString();
    }

    /** Returns the sizes of the spatial axes, and then of any others: time, layers or colours. */
    public List<Integer> size() {
        return IntStream.concat(IntStream.of(layout.spatial()), IntStream.of(layout.others()))
                .mapToObj(axis -> (int) layout.sizes()[axis])
                .toList();
    }

    public Grid grid() {
        return grid;
    }

    /** Returns why the grid may have the patient's left and right wrong, worded to follow the file's name. */
    public Optional<String> orientationDoubt() {
        return doubt;
    }

    public List<String> warnings() {
        return warnings;
    }

    List<Segment> segments() {
        return segments;
    }

    /** Returns the tracking of each frame, if this is a sequence file of the Plus toolkit. */
    Optional<PlusSequence> sequence() {
        return sequence;
    }

    /** Says whether the Plus toolkit recorded this, whatever the file is called. */
    @API(status = INTERNAL)
    public boolean isPlusSequence() {
        return sequence.isPresent();
    }

    /** Says whether the grid's third axis counts frames, and is no direction in space. */
    @API(status = INTERNAL)
    public boolean isFlatFrames() {
        return doubt.filter(FLAT_FRAMES::equals).isPresent();
    }

    /** Returns each volume, with colour as the mean of red, green and blue. Any other list of values is of volumes. */
    @API(status = INTERNAL)
    public List<Volume> brightness() {
        int channels = colours();
        return IntStream.range(0, volumeCount() / channels)
                .mapToObj(index -> {
                    Volume red = volume(index * channels);
                    if (channels == 1) {
                        return red;
                    }
                    Volume green = volume(index * channels + 1);
                    Volume blue = volume(index * channels + 2);
                    return new Volume(grid, n -> (red.at(n) + green.at(n) + blue.at(n)) / 3);
                })
                .toList();
    }

    public int volumeCount() {
        return layout.stride(layout.sizes().length) / grid.voxelCount();
    }

    public Volume volume(int index) {
        Objects.checkIndex(index, volumeCount());
        IntToDoubleFunction stored = values.at();
        if (volumeCount() == 1) {
            return new Volume(grid, stored);
        }
        int first = 0;
        int rest = index;
        for (int axis : layout.others()) {
            int size = (int) layout.sizes()[axis];
            first += rest % size * layout.stride(axis);
            rest /= size;
        }
        int start = first;
        int[] strides =
                Arrays.copyOf(IntStream.of(layout.spatial()).map(layout::stride).toArray(), 3);
        int ni = grid.ni();
        int nj = grid.nj();
        if (strides[1] == strides[0] * ni && strides[2] == strides[1] * nj) {
            return new Volume(grid, n -> stored.applyAsDouble(start + n * strides[0]));
        }
        return new Volume(
                grid,
                n -> stored.applyAsDouble(
                        start + n % ni * strides[0] + n / ni % nj * strides[1] + n / ni / nj * strides[2]));
    }

    ObjectNode storage() {
        return storage;
    }

    Optional<DicomOrigin> dicomOrigin() {
        return dicomOrigin;
    }

    boolean isKnownWhole() {
        return values.knownWhole();
    }

    /** Returns how many consecutive volumes are the colours of one. */
    int colours() {
        long[] sizes = layout.sizes();
        // NIfTI keeps time on its fourth axis, and a pixel's components on its fifth.
        boolean components = format.startsWith("NIfTI") && sizes.length == 5 && sizes[3] == 1 && sizes[4] == 3;
        return layout.colour() ? (int) sizes[0] : components ? 3 : 1;
    }
}
