package org.sonodrill.registration;

import com.google.protobuf.ByteString;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.RegistrationSetup;

/** Packs what registration needs to know of a case into a message of under 8 MB. */
public final class RegistrationSetups {
    /** A 2D probe that slides at this speed, at 10 Hz, leaves no gaps between the beams of its frames. */
    @API(status = API.Status.INTERNAL)
    public static final double SLIDE_METRES_PER_SECOND = 0.020;

    /** Labels are kept this far to each side of the probe's axis: a view of the next level must still fit. */
    private static final double LABEL_REACH = 0.070;

    /** Bone further than this below the screw's entry lies in the shadow of the arches. */
    private static final double BELOW_ENTRY = 0.030;

    private static final int MAX_LABEL_VOXELS = 4_000_000;

    /** Half the probe's face, and as much again as a misplaced probe needs. */
    private static final Vec3 SPEED_REACH = new Vec3(0.050, 0.040, 0.015);

    private static final double SPEED_SPACING = 0.00125;

    /** For the views of a sweep. The voxels are larger, so that the message is not. */
    private static final Vec3 SWEPT_SPEED_REACH = new Vec3(0.065, 0.065, 0.015);

    private static final double SWEPT_SPEED_SPACING = 0.0015;
    private static final double MAX_ENTRY_DEPTH = 0.200;

    /** That of a 4 MHz matrix probe. */
    private static final BeamProfile BEAM = new BeamProfile(0.0005, 0.0008, ScanLines.PARALLEL);

    private RegistrationSetups() {}

    /**
     * Throws IllegalArgumentException if the planned probe does not look at the target.
     *
     * @param ct in Hounsfield units, to undo the depth error from tissues' speeds of sound; null if the scanner has none
     * @param labels 1 to 255 in the vertebrae, 0 elsewhere; it need not share the CT's grid
     */
    public static RegistrationSetup of(
            @Nullable Volume ct,
            Volume labels,
            int targetLabel,
            ScrewAxis screw,
            Pose<Patient, Probe> plannedPatientFromProbe) {
        return of(ct, labels, targetLabel, screw, plannedPatientFromProbe, false);
    }

    /** As the other {@code of}, and with all that the views of a sweep need if there is to be one. */
    @API(status = API.Status.INTERNAL)
    public static RegistrationSetup of(
            @Nullable Volume ct,
            Volume labels,
            int targetLabel,
            ScrewAxis screw,
            Pose<Patient, Probe> plannedPatientFromProbe,
            boolean sweeps) {
        double entryDepth =
                plannedPatientFromProbe.inverse().apply(screw.entry()).z();
        if (!(entryDepth > 0 && entryDepth < MAX_ENTRY_DEPTH)) {
            throw new IllegalArgumentException(
                    "the screw's entry must lie 0 to 0.2 m below the probe, but lies " + entryDepth + " m below it");
        }
        RegistrationSetup.Builder setup = RegistrationSetup.newBuilder()
                .setTargetLabel(targetLabel)
                .setSweeps(sweeps)
                .setPatientFromScrew(Messages.message(screw.patientFromScrew()))
                .setBeamLateralSigmaM(BEAM.lateralMetres())
                .setBeamElevationSigmaM(BEAM.elevationMetres())
                .setScrewLengthM(screw.lengthMetres())
                .setPlannedPatientFromProbe(Messages.message(plannedPatientFromProbe));
        double deepest = entryDepth + BELOW_ENTRY;
        addLabels(setup, labels, boneInReach(labels, targetLabel, plannedPatientFromProbe, deepest));
        if (ct != null) {
            Vec3 reach = sweeps ? SWEPT_SPEED_REACH : SPEED_REACH;
            Vec3 far = new Vec3(reach.x(), reach.y(), deepest);
            Grid inProbe = Grid.covering(reach.times(-1), far, sweeps ? SWEPT_SPEED_SPACING : SPEED_SPACING);
            setup.setSpeedMap(SpeedMaps.of(ct, labels, moved(inProbe, plannedPatientFromProbe)));
        }
        return setup.build();
    }

    /** Returns a set-up of {@link #of} for another probe. A curved one's beam has widened by the entry's depth. */
    @API(status = API.Status.INTERNAL)
    public static RegistrationSetup withProbe(RegistrationSetup setup, ProbeKind probe, double entryDepthMetres) {
        return probe == ProbeKind.MATRIX_3D
                ? setup
                : setup.toBuilder()
                        .setProbe(probe.toString())
                        .setBeamLateralSigmaM(
                                BEAM.lateralMetres() * probe.lines().spreadAt(entryDepthMetres))
                        .build();
    }

    private static VoxelBox boneInReach(
            Volume labels, int targetLabel, Pose<Patient, Probe> patientFromProbe, double deepest) {
        Grid reach = Grid.covering(
                new Vec3(-LABEL_REACH, -LABEL_REACH, 0), new Vec3(LABEL_REACH, LABEL_REACH, deepest), 0.001);
        VoxelBox candidates =
                VoxelBox.covering(labels.grid(), moved(reach, patientFromProbe)).within(labels.grid(), 0);
        Grid inProbe = moved(labels.grid(), patientFromProbe.inverse());
        VoxelBox box = null;
        boolean hasTarget = false;
        for (int k = candidates.k0(); k <= candidates.k1(); k++) {
            for (int j = candidates.j0(); j <= candidates.j1(); j++) {
                for (int i = candidates.i0(); i <= candidates.i1(); i++) {
                    double label = labels.at(i, j, k);
                    if (label > 0 && reach.contains(inProbe.pointAt(i, j, k))) {
                        box = box == null ? new VoxelBox(i, j, k, i, j, k) : box.including(i, j, k);
                        hasTarget |= label == targetLabel;
                    }
                }
            }
        }
        if (box == null || !hasTarget) {
            throw new IllegalArgumentException("no voxel with label " + targetLabel + " lies below the planned probe");
        }
        return box.grownBy(1).within(labels.grid(), 0);
    }

    /** Keeps the labels on their own voxels, as resampling would move the surface; of a very fine scan, every n-th. */
    private static void addLabels(RegistrationSetup.Builder setup, Volume labels, VoxelBox box) {
        int[] sizes = {box.ni(), box.nj(), box.nk()};
        Vec3[] steps = {
            labels.grid().stepI(), labels.grid().stepJ(), labels.grid().stepK()
        };
        int[] strides = {1, 1, 1};
        int[] kept = sizes.clone();
        while ((long) kept[0] * kept[1] * kept[2] > MAX_LABEL_VOXELS) {
            int finest = 0;
            for (int axis = 1; axis < 3; axis++) {
                finest = steps[axis].norm() * strides[axis] < steps[finest].norm() * strides[finest] ? axis : finest;
            }
            kept[finest] = (sizes[finest] - 1) / ++strides[finest] + 1;
        }
        Grid grid = new Grid(
                kept[0],
                kept[1],
                kept[2],
                box.of(labels.grid()).origin(),
                steps[0].times(strides[0]),
                steps[1].times(strides[1]),
                steps[2].times(strides[2]));
        byte[] values = new byte[grid.voxelCount()];
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    values[n++] = (byte) (int)
                            labels.at(box.i0() + i * strides[0], box.j0() + j * strides[1], box.k0() + k * strides[2]);
                }
            }
        }
        setup.setLabelGrid(Messages.message(grid)).setLabels(ByteString.copyFrom(values));
    }

    private static Grid moved(Grid grid, Pose<?, ?> pose) {
        return new Grid(
                grid.ni(),
                grid.nj(),
                grid.nk(),
                pose.apply(grid.origin()),
                pose.rotate(grid.stepI()),
                pose.rotate(grid.stepJ()),
                pose.rotate(grid.stepK()));
    }
}
