package org.sonodrill.console;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.operation.slicer.Models;
import org.sonodrill.planning.construct.PatientAnatomy;
import org.sonodrill.planning.labels.BoneNames;

/** The anatomy in the form in which the planning page is sent it. Numbers are little-endian RAS millimetres. */
final class AnatomyView {
    /** The cuts reach this far from a vertebra's label. */
    private static final double MARGIN_METRES = 0.04;

    private static final int MAX_VOXELS = 24_000_000;

    /** Bones in 3D are drawn from voxels of about this size, or larger ones if the labels have no others. */
    private static final double MESH_METRES = 0.001;

    private static final int HEADER_NUMBERS = 15;

    /** The highest of the VerSe values. */
    private static final int LAST_LABEL = 28;

    private AnatomyView() {}

    /** Returns the CT about a vertebra as 16-bit numbers, or the labels as bright bone if there is none. */
    static byte[] ct(PatientAnatomy anatomy, Level level) {
        Volume labels = anatomy.labels();
        Volume ct = Optional.ofNullable(anatomy.ct())
                .orElseGet(() -> new Volume(labels.grid(), n -> labels.at(n) == 0 ? -250 : 400));
        return packed(about(ct, labels, level), Short.BYTES);
    }

    /** Returns the labels on which a vertebra's screws are measured, as bytes. */
    static byte[] labels(PatientAnatomy anatomy, Level level) {
        return packed(about(anatomy.at(level).labels(), anatomy.labels(), level), Byte.BYTES);
    }

    private static Volume about(Volume volume, Volume labels, Level level) {
        Grid grid = volume.grid();
        Grid bone = VoxelBox.around(labels, label -> label == level.verseLabel())
                .map(box -> box.of(labels.grid()))
                .orElse(labels.grid());
        VoxelBox box = VoxelBox.covering(grid, bone);
        int[] more = steps(grid)
                .mapToInt(step -> (int) (MARGIN_METRES / step.norm()))
                .toArray();
        box = new VoxelBox(
                        box.i0() - more[0],
                        box.j0() - more[1],
                        box.k0() - more[2],
                        box.i1() + more[0],
                        box.j1() + more[1],
                        box.k1() + more[2])
                .within(grid, 0);
        double cubicMetres = Math.abs(grid.stepI().cross(grid.stepJ()).dot(grid.stepK()));
        double voxels = (double) box.ni() * box.nj() * box.nk();
        return thinned(volume, box, voxels <= MAX_VOXELS ? 0 : Math.cbrt(voxels * cubicMetres / MAX_VOXELS));
    }

    /** Keeps every nth voxel of a box along each axis, for steps near the given one. */
    private static Volume thinned(Volume volume, VoxelBox box, double stepMetres) {
        Grid grid = volume.grid();
        int[] by = steps(grid)
                .mapToInt(step -> (int) Math.max(1, Math.round(stepMetres / step.norm())))
                .toArray();
        var kept = new Grid(
                (box.ni() - 1) / by[0] + 1,
                (box.nj() - 1) / by[1] + 1,
                (box.nk() - 1) / by[2] + 1,
                grid.pointAt(box.i0(), box.j0(), box.k0()),
                grid.stepI().times(by[0]),
                grid.stepJ().times(by[1]),
                grid.stepK().times(by[2]));
        return new Volume(
                kept,
                n -> volume.at(
                        box.i0() + by[0] * (n % kept.ni()),
                        box.j0() + by[1] * (n / kept.ni() % kept.nj()),
                        box.k0() + by[2] * (n / kept.ni() / kept.nj())));
    }

    private static Stream<Vec3> steps(Grid grid) {
        return Stream.of(grid.stepI(), grid.stepJ(), grid.stepK());
    }

    /** The voxels follow 15 doubles: the size, the origin and the three steps. */
    private static byte[] packed(Volume volume, int voxelBytes) {
        Grid grid = volume.grid();
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_NUMBERS * Double.BYTES + grid.voxelCount() * voxelBytes);
        bytes.order(LITTLE_ENDIAN);
        bytes.putDouble(grid.ni()).putDouble(grid.nj()).putDouble(grid.nk());
        Stream.concat(Stream.of(grid.origin()), steps(grid))
                .forEach(vector -> Arrays.stream(vector.toMillimetres()).forEach(bytes::putDouble));
        for (int n = 0; n < grid.voxelCount(); n++) {
            if (voxelBytes == Byte.BYTES) {
                bytes.put((byte) volume.at(n));
            } else {
                bytes.putShort((short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, volume.at(n))));
            }
        }
        return bytes.array();
    }

    /** Returns a mesh of each of those vertebrae, and of the labelled bones within two levels of one. */
    static ArrayNode bones(Volume labels, List<Level> levels) {
        ArrayNode bones = Json.object().arrayNode();
        for (int label = 1; label <= LAST_LABEL; label++) {
            int bone = label;
            if (levels.stream()
                    .anyMatch(
                            level -> Math.abs(BoneNames.placeOf(level.verseLabel()) - BoneNames.placeOf(bone)) <= 2)) {
                VoxelBox.around(labels, value -> value == bone)
                        .ifPresent(box -> put(
                                bones.addObject()
                                        .put("planned", levels.stream().anyMatch(level -> level.verseLabel() == bone)),
                                Models.ofLabel(thinned(labels, box, MESH_METRES), bone)));
            }
        }
        return bones;
    }

    private static void put(ObjectNode bone, Models.Model mesh) {
        ByteBuffer points = ByteBuffer.allocate(3 * Float.BYTES * mesh.points().size());
        points.order(LITTLE_ENDIAN);
        mesh.points().forEach(point -> Arrays.stream(point.toMillimetres()).forEach(mm -> points.putFloat((float) mm)));
        ByteBuffer corners = ByteBuffer.allocate(Integer.BYTES * mesh.corners().size());
        corners.order(LITTLE_ENDIAN);
        mesh.corners().forEach(corners::putInt);
        bone.put("points", points.array()).put("corners", corners.array());
    }
}
