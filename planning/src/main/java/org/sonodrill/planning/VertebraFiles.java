package org.sonodrill.planning;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.formats.CoordinateSystem;
import org.sonodrill.formats.CtFile;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.labels.LabelReader;

/**
 * Reads one vertebra and its neighbours, however they were saved, as the VerSe labels that {@link Planner} takes.
 * Everything that was inferred and not stated is passed on as a note that starts with the file's name.
 */
public final class VertebraFiles {
    private final LabelReader reader;

    public VertebraFiles(Level level, Consumer<String> notes) {
        this(List.of(level), notes);
    }

    /** Reads several vertebrae and their neighbours at once. A label's value, if one is given, is that of the first. */
    public VertebraFiles(List<Level> levels, Consumer<String> notes) {
        reader = new LabelReader(levels, notes);
    }

    /** Labels in DICOM must have been drawn on this CT, and an RTSTRUCT is filled on its pixels. */
    @API(status = INTERNAL)
    public VertebraFiles(List<Level> levels, Consumer<String> notes, CtFile ct) {
        reader = new LabelReader(levels, notes, ct::readLabels);
    }

    /**
     * Reads one label map, or masks of one bone each that are named for it, or a folder of such masks.
     *
     * @param scheme how a label map is numbered, if the user said
     * @param label the value that marks the level in it, if the user said
     */
    public Volume readLabels(List<Path> paths, @Nullable Scheme scheme, @Nullable Integer label) {
        return reader.readLabels(paths, scheme == null ? null : scheme.table(), label);
    }

    /**
     * Reads the level's surface, or several that are each named for their bone, as files or as one OBJ's groups.
     *
     * @param unlessStated the coordinate system of files that state none, if the user said
     */
    public Volume readMeshes(List<Path> files, @Nullable CoordinateSystem unlessStated) {
        return reader.readMeshes(files, unlessStated);
    }
}
