package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.simulator.patient.Shares;

/**
 * The vertebrae as a mask from 0 to 1, cropped but kept on its own voxels: resampling would move the 0.5 iso-surface,
 * which is the bone that a run is graded against.
 */
final class LabelMask {
    private final int ni;
    private final int nj;
    private final int nk;
    private final byte[] mask;
    private final Grid cropped;
    private final Grid lattice;
    private final Affine voxelFromCell;

    /** Crops the labels to a lattice, in whose cells {@link #at} is then addressed. */
    LabelMask(Volume labels, Grid lattice) {
        Grid grid = labels.grid();
        Box cells = new Box(Vec3.ZERO, new Vec3(lattice.ni(), lattice.nj(), lattice.nk()));
        Box crop = Box.around(cells.corners().stream()
                        .map(c -> grid.indexOf(lattice.pointAt(c.x(), c.y(), c.z())))
                        .toList())
                .roundedOutTo(1);
        int i0 = clamp(crop.low().x(), grid.ni());
        int j0 = clamp(crop.low().y(), grid.nj());
        int k0 = clamp(crop.low().z(), grid.nk());
        // One repeated layer at the far faces lets interpolation always read the next voxel.
        ni = clamp(crop.high().x(), grid.ni()) - i0 + 2;
        nj = clamp(crop.high().y(), grid.nj()) - j0 + 2;
        nk = clamp(crop.high().z(), grid.nk()) - k0 + 2;
        mask = new byte[ni * nj * nk];
        for (int k = 0, n = 0; k < nk; k++) {
            for (int j = 0; j < nj; j++) {
                int row = grid.offset(0, clamp(j0 + j, grid.nj()), clamp(k0 + k, grid.nk()));
                for (int i = 0; i < ni; i++) {
                    mask[n++] = Shares.of(labels.at(row + Math.min(i0 + i, grid.ni() - 1)));
                }
            }
        }
        Vec3 first = new Vec3(i0, j0, k0);
        voxelFromCell = Affine.of(
                c -> grid.indexOf(lattice.pointAt(c.x(), c.y(), c.z())).minus(first));
        this.lattice = lattice;
        cropped = new VoxelBox(i0, j0, k0, i0 + ni - 1, j0 + nj - 1, k0 + nk - 1).of(grid);
    }

    private LabelMask(LabelMask other, Pose<Patient, Patient> unmovedFromMoved) {
        ni = other.ni;
        nj = other.nj;
        nk = other.nk;
        mask = other.mask;
        cropped = other.cropped;
        lattice = other.lattice;
        voxelFromCell = Affine.of(
                c -> other.cropped.indexOf(unmovedFromMoved.apply(other.lattice.pointAt(c.x(), c.y(), c.z()))));
    }

    /** Returns the mask as it was made, but moved. It is cheap. */
    LabelMask moved(Pose<Patient, Patient> motion) {
        return new LabelMask(this, motion.inverse());
    }

    /** Interpolates the mask trilinearly. Beyond the labels, the values on their faces continue. */
    float at(float cellX, float cellY, float cellZ) {
        float x = within((float) voxelFromCell.x(cellX, cellY, cellZ), ni - 2);
        float y = within((float) voxelFromCell.y(cellX, cellY, cellZ), nj - 2);
        float z = within((float) voxelFromCell.z(cellX, cellY, cellZ), nk - 2);
        int i = (int) x;
        int j = (int) y;
        int k = (int) z;
        int n = i + ni * (j + nj * k);
        return Field.mix(inPlane(n, x - i, y - j), inPlane(n + ni * nj, x - i, y - j), z - k) * (1f / Shares.FULL);
    }

    private float inPlane(int n, float x, float y) {
        return Field.mix(Field.mix(mask[n], mask[n + 1], x), Field.mix(mask[n + ni], mask[n + ni + 1], x), y);
    }

    private static float within(float index, float last) {
        return index < 0 ? 0 : index > last ? last : index;
    }

    private static int clamp(double index, int count) {
        return (int) Math.max(0, Math.min(count - 1, index));
    }
}
