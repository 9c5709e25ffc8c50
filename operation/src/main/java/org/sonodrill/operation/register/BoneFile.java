package org.sonodrill.operation.register;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.CoordinateSystem;
import org.sonodrill.formats.Labels;
import org.sonodrill.formats.Mesh;
import org.sonodrill.formats.MeshFiles;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.registration.offline.BoneModel;

/**
 * The bone to register to, in RAS.
 *
 * @param storedIn the system that its file's numbers were taken to be in
 */
public record BoneFile(BoneModel model, CoordinateSystem storedIn) {
    /** A mesh is filled with voxels that are finer than the model, whose surface then lies within a fifth of one. */
    private static final double VOXEL_SHARE = 0.6;

    private static final double COARSE_METRES = 0.002;
    private static final double MAX_ACROSS_METRES = 2.5;

    /** Reads a mesh. A given system overrides the stated one: a wrong one turns the answer, but never mirrors it. */
    public static BoneFile ofMesh(Path file, @Nullable CoordinateSystem given, Consumer<String> notes) {
        MeshFiles.Stored stored = MeshFiles.open(file);
        Optional<CoordinateSystem> system = chosen(given, stored.system(), notes);
        Mesh mesh = MeshFiles.inRas(file, new MeshFiles.Stored(stored.format(), stored.mesh(), system), null);
        mesh.warnings().forEach(notes);
        if (mesh.low().distanceTo(mesh.high()) > MAX_ACROSS_METRES) {
            throw new BadInputException(file, "is larger than any skeleton. Export it in millimetres.");
        }
        Volume filled = mesh.voxelise(VOXEL_SHARE * BoneModel.spacingMetres(mesh.low(), mesh.high()));
        BoneModel model = model(file, filled, value -> value > 0, "encloses nothing. Export a closed surface.", notes);
        return new BoneFile(model, system.orElseThrow());
    }

    static Optional<CoordinateSystem> chosen(
            @Nullable CoordinateSystem given, Optional<CoordinateSystem> stated, Consumer<String> notes) {
        if (given != null && stated.isPresent() && stated.get() != given) {
            notes.accept("it states that it is in " + stated.get() + ", as 3D Slicer will take it, but is read as "
                    + given + ", as asked.");
        }
        return Optional.ofNullable(given).or(() -> stated);
    }

    /** Takes these values as bone, or if none is given, every one but 0. */
    public static BoneFile ofLabels(Path file, List<Integer> values, Consumer<String> notes) {
        Labels labels = VolumeFiles.readLabels(file);
        labels.warnings().forEach(notes);
        List<Volume> layers = labels.layers().stream().map(Labels.Layer::volume).toList();
        if (layers.size() > 1 && !values.isEmpty()) {
            throw new BadInputException(file, "has layers, whose values may repeat. Export the bone as one label map.");
        }
        for (int value : values) {
            if (value == 0
                    || VoxelBox.around(layers.get(0), label -> label == value).isEmpty()) {
                throw new BadInputException(file, "has no label " + value + ". See its labels with 'inspect'.");
            }
        }
        Volume all = layers.size() == 1
                ? layers.get(0)
                : new Volume(layers.get(0).grid(), n -> layers.stream().anyMatch(layer -> layer.at(n) != 0) ? 1 : 0);
        if (VoxelBox.around(all, label -> label < 0).isPresent()) {
            throw new BadInputException(file, "holds negative values, as a CT does. Name its segmentation instead.");
        }
        IntPredicate isBone = label -> label != 0 && (values.isEmpty() || values.contains(label));
        return new BoneFile(
                model(file, all, isBone, "labels nothing. Is it the right file?", notes), CoordinateSystem.RAS);
    }

    private static BoneModel model(
            Path file, Volume voxels, IntPredicate isBone, String ifNone, Consumer<String> notes) {
        BoneModel model = BoneModel.of(voxels, isBone).orElseThrow(() -> new BadInputException(file, ifNone));
        double spacing = model.field().grid().stepI().norm();
        if (spacing > COARSE_METRES) {
            notes.accept(String.format(
                    Locale.ROOT,
                    "it is so large that it is held at %.1f mm. For a finer fit, give only the bones that were scanned.",
                    1000 * spacing));
        }
        return model;
    }
}
