package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** The markers' poses in a Plus sequence, with or without images, in the tracker's own axes. */
@API(status = INTERNAL)
public final class PoseSequence {
    public record Sample(OptionalDouble seconds, Pose<Frame.Tracker, Frame.Marker> trackerFromMarker) {}

    private final Path file;
    private final List<PlusSequence.Entry> frames;
    private final List<String> names;

    private PoseSequence(Path file, List<PlusSequence.Entry> frames) {
        this.file = file;
        this.frames = frames;
        names = frames.stream()
                .flatMap(frame -> frame.transforms().keySet().stream())
                .distinct()
                .toList();
    }

    public static PoseSequence read(Path file) {
        return new PoseSequence(
                file,
                VolumeFiles.sequence(file)
                        .orElseThrow(() -> new BadInputException(
                                file, "is not a Plus sequence. Name an .igs.mha or .igs.nrrd file with tracked poses."))
                        .frames());
    }

    /** Says whether two markers are tracked in one frame, so that either can be the other's reference. */
    public boolean joins(String marker, String reference) {
        return find(reference)
                .filter(name -> !name.equals(require(marker)) && parent(name).equals(parent(require(marker))))
                .isPresent();
    }

    /**
     * Returns a marker's poses, less those in which it or the reference was hidden.
     *
     * @param marker such as {@code Stylus}, or in full {@code StylusToTracker}
     */
    public List<Sample> of(String marker, @Nullable String reference) {
        String name = require(marker);
        String against = reference == null ? null : require(reference);
        if (reference != null && !joins(marker, reference)) {
            throw new BadInputException(file, "has " + name + ", for which " + against + " can be no reference.");
        }
        List<Sample> samples = new ArrayList<>();
        for (PlusSequence.Entry frame : frames) {
            Optional<Pose<Frame.Tracker, Frame.Tracker>> origin =
                    against == null ? Optional.of(Pose.identity()) : pose(frame, against);
            Optional<Pose<Frame.Tracker, Frame.Marker>> pose = pose(frame, name);
            if (origin.isPresent() && pose.isPresent()) {
                samples.add(
                        new Sample(frame.timeSeconds(), origin.get().inverse().times(pose.get())));
            }
        }
        if (samples.isEmpty()) {
            throw new BadInputException(
                    file,
                    "never saw " + name + (against == null ? "" : " together with " + against) + ". Record it again.");
        }
        return samples;
    }

    private <B extends Frame> Optional<Pose<Frame.Tracker, B>> pose(PlusSequence.Entry frame, String name) {
        return Optional.ofNullable(frame.transforms().get(name))
                .filter(PlusSequence.Transform::valid)
                .map(transform ->
                        transform.matrixMm().stream().mapToDouble(m -> m).toArray())
                .map(m -> TransformFiles.rigid(file, m, 4, new Vec3(m[3], m[7], m[11])));
    }

    private String require(String marker) {
        return find(marker)
                .orElseThrow(() -> new BadInputException(
                        file,
                        "tracks no " + Fields.quoted(marker) + ". "
                                + (names.isEmpty()
                                        ? "It holds no poses."
                                        : "Choose from " + String.join(", ", names) + ".")));
    }

    private Optional<String> find(String marker) {
        for (String ending : List.of("", "ToTracker", "ToReference")) {
            String wanted = marker.replaceFirst("Transform$", "") + ending;
            Optional<String> found =
                    names.stream().filter(wanted::equalsIgnoreCase).findFirst();
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    private static String parent(String name) {
        return name.replaceFirst(".+?To(?=[A-Z])", "");
    }
}
