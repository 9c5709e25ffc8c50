package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.CoordinateSystem;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Scheme;
import org.sonodrill.planning.VertebraFiles;
import picocli.CommandLine.Option;

/** The patient's files, as {@code plan} takes them. */
final class AnatomyOptions {
    @Option(
            names = "--labels",
            arity = "1..*",
            paramLabel = "F",
            description =
                    "A label map of the vertebrae; or masks of one each, named for their levels; or a folder of those.")
    private List<Path> labels = new ArrayList<>();

    @Option(
            names = "--scheme",
            paramLabel = "S",
            description = "How the label map is numbered: verse, totalsegmentator or totalsegmentator-v1.")
    private @Nullable String scheme;

    @Option(names = "--label", paramLabel = "N", description = "The value that marks the level in the label map.")
    private @Nullable Integer label;

    @Option(
            names = "--mesh",
            arity = "1..*",
            paramLabel = "F",
            description =
                    "The vertebra as STL, PLY or OBJ, instead of --labels. Several must be named for their levels.")
    private List<Path> meshes = new ArrayList<>();

    @Option(names = "--mesh-space", paramLabel = "RAS|LPS", description = "The coordinates of a mesh that states none.")
    private @Nullable CoordinateSystem meshSpace;

    @Option(
            names = "--ct",
            paramLabel = "F",
            description = "The CT: a volume, or a folder of DICOM. Without one, soft tissue is made up.")
    private @Nullable Path ct;

    void validate() {
        if (labels.isEmpty() == meshes.isEmpty()) {
            throw new BadInputException("give the vertebra either as --labels or as --mesh");
        }
        if (labels.isEmpty() && (scheme != null || label != null)) {
            throw new BadInputException("--scheme and --label describe a label map; leave them out with --mesh");
        }
        if (meshes.isEmpty() && meshSpace != null) {
            throw new BadInputException("--mesh-space describes a mesh; leave it out with --labels");
        }
    }

    /** Returns every input, the bones first. */
    Stream<Path> files() {
        return Stream.concat(Stream.concat(labels.stream(), meshes.stream()), Stream.ofNullable(ct));
    }

    Volume readLabels(Level level, Consumer<String> notes) {
        var reader = new VertebraFiles(level, notes);
        return meshes.isEmpty()
                ? reader.readLabels(labels, scheme == null ? null : Scheme.parse(scheme), label)
                : reader.readMeshes(meshes, meshSpace);
    }

    @Nullable
    Volume readCt(Consumer<String> notes) {
        return ct == null ? null : VolumeFiles.read(ct, note -> notes.accept(ct + ": " + note));
    }
}
