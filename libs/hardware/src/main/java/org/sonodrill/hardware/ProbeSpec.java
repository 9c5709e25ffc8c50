package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/**
 * A 3D ultrasound probe, in its own frame: x lateral, y in elevation, z into the patient, from the centre of its face.
 *
 * @param housingHalfSizeMetres of a box that stands on the face, and so fills z ≤ 0
 * @param lengthMetres from the face to the flange
 * @param fieldOfViewMetres a volume's width, elevation and depth; the scanner chooses the depth at which it starts
 * @param voxelMetres the edge of a voxel
 */
@API(status = INTERNAL)
public record ProbeSpec(
        Vec3 housingHalfSizeMetres,
        double lengthMetres,
        double kilograms,
        Vec3 fieldOfViewMetres,
        double voxelMetres,
        double frequencyHertz) {
    public static final ProbeSpec DEFAULT =
            new ProbeSpec(new Vec3(0.028, 0.018, 0.035), 0.15, 0.8, new Vec3(0.050, 0.030, 0.070), 0.0003, 4e6);

    private static final double GAP_STEP_METRES = 0.002;

    public ProbeSpec {
        Require.positive("the size of the probe's housing", housingHalfSizeMetres);
        Require.positive("the probe's length", lengthMetres);
        Require.positive("the probe's mass", kilograms);
        Require.positive("the probe's field of view", fieldOfViewMetres);
        Require.positive("the probe's voxel", voxelMetres);
        Require.positive("the probe's frequency", frequencyHertz);
    }

    /** Returns a volume's voxels along x. */
    public int columns() {
        return (int) Math.round(fieldOfViewMetres.x() / voxelMetres);
    }

    /** Returns a volume's voxels along y. */
    public int slices() {
        return (int) Math.round(fieldOfViewMetres.y() / voxelMetres);
    }

    /** Returns a volume's voxels along z. */
    public int samples() {
        return (int) Math.round(fieldOfViewMetres.z() / voxelMetres);
    }

    /** Returns the gap between a drill and this probe's housing; it is negative where they intersect. */
    public double gapMetres(DrillSpec drill, Pose<Frame.Probe, Frame.Drill> probeFromDrill) {
        Vec3 back = probeFromDrill.rotate(Vec3.X).times(-1);
        double gap = Double.POSITIVE_INFINITY;
        for (int n = 0; n * GAP_STEP_METRES <= drill.lengthMetres(); n++) {
            double along = n * GAP_STEP_METRES;
            double radius = along < drill.bitLengthMetres() ? drill.bitRadiusMetres() : drill.bodyRadiusMetres();
            gap = Math.min(gap, distanceToHousing(probeFromDrill.origin().plus(back.times(along))) - radius);
        }
        return gap;
    }

    /** Returns the least gap as a drill runs along its own axis to a pose, from a bit's length away. */
    public double gapOnTheWayMetres(DrillSpec drill, Pose<Frame.Probe, Frame.Drill> probeFromGoal) {
        double gap = Double.POSITIVE_INFINITY;
        // These stops are closer than the drill's body is long, so together they cover all that it sweeps.
        for (int stop = 0; stop <= 3; stop++) {
            Vec3 tip = probeFromGoal.apply(Vec3.X.times(-stop * drill.bitLengthMetres() / 3));
            gap = Math.min(gap, gapMetres(drill, new Pose<>(probeFromGoal.rotation(), tip)));
        }
        return gap;
    }

    private double distanceToHousing(Vec3 p) {
        Vec3 half = housingHalfSizeMetres;
        return new Vec3(
                        Math.max(0, Math.abs(p.x()) - half.x()),
                        Math.max(0, Math.abs(p.y()) - half.y()),
                        Math.max(0, Math.abs(p.z() + half.z()) - half.z()))
                .norm();
    }
}
