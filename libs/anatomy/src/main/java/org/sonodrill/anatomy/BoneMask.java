package org.sonodrill.anatomy;

import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Labels from any grid, carried over to the millimetre lattice as the share of each voxel that is bone. */
final class BoneMask {
    /** Longer than any spine, so labels that span more have the wrong unit. */
    private static final int LARGEST_MM = 1200;

    private static final int WIDEST_MM = 500;
    private static final int MARGIN_MM = 4;

    private final Box box;
    private final float[] share;
    private final byte[] labels;
    private final float[] surrounded;

    BoneMask(Volume source) {
        box = boundsOf(source);
        share = new float[box.size()];
        labels = new byte[box.size()];
        resample(source);
        surrounded = share.clone();
        for (int stride : new int[] {1, box.nx(), box.nx() * box.ny()}) {
            blur(surrounded, stride);
        }
    }

    Box box() {
        return box;
    }

    double share(int offset) {
        return share[offset];
    }

    /** Returns the share of bone within about 2 mm: a half on a flat surface, and 1 deep inside. */
    double surrounded(int offset) {
        return surrounded[offset];
    }

    int label(int offset) {
        return share[offset] >= 0.5 ? labels[offset] & 0xff : 0;
    }

    private static Box boundsOf(Volume source) {
        Grid grid = source.grid();
        double voxelMm = 1000
                * Math.max(
                        grid.stepI().norm(),
                        Math.max(grid.stepJ().norm(), grid.stepK().norm()));
        Box bounds = null;
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                int first = 0;
                int last = grid.ni() - 1;
                while (first <= last && !(source.at(first, j, k) > 0)) {
                    first++;
                }
                if (first <= last) {
                    while (!(source.at(last, j, k) > 0)) {
                        last--;
                    }
                    Box row = Box.around(grid.pointAt(first, j, k).times(1000), voxelMm)
                            .union(Box.around(grid.pointAt(last, j, k).times(1000), voxelMm));
                    bounds = bounds == null ? row : bounds.union(row);
                }
            }
        }
        if (bounds == null) {
            throw new BadInputException("the labels are empty, so no CT can be generated; give labels of a vertebra");
        }
        if (bounds.nz() > LARGEST_MM || Math.max(bounds.nx(), bounds.ny()) > WIDEST_MM) {
            throw new BadInputException("the labels span " + bounds.nx() + " x " + bounds.ny() + " x " + bounds.nz()
                    + " mm, which no spine does; check the file's units and orientation");
        }
        return bounds.grown(MARGIN_MM);
    }

    private void resample(Volume source) {
        Grid grid = source.grid();
        Vec3 step = grid.indexOf(grid.origin().plus(Vec3.ofMillimetres(1, 0, 0)));
        for (int z = box.z0(); z <= box.z1(); z++) {
            for (int y = box.y0(); y <= box.y1(); y++) {
                Vec3 start = grid.indexOf(Vec3.ofMillimetres(box.x0(), y, z));
                int row = box.offset(box.x0(), y, z);
                for (int n = 0; n < box.nx(); n++) {
                    gather(source, start.plus(step.times(n)), row + n);
                }
            }
        }
    }

    /** Interpolates the mask trilinearly, with no bone beyond the source's grid. */
    private void gather(Volume source, Vec3 index, int offset) {
        Grid grid = source.grid();
        // The nudge lets a source that already lies on the lattice be read with one look-up, not eight.
        double nudge = 1e-6;
        int i0 = (int) Math.floor(index.x() + nudge);
        int j0 = (int) Math.floor(index.y() + nudge);
        int k0 = (int) Math.floor(index.z() + nudge);
        double heaviest = 0;
        for (int k = Math.max(0, k0); k < grid.nk() && k < index.z() + 1 - nudge; k++) {
            for (int j = Math.max(0, j0); j < grid.nj() && j < index.y() + 1 - nudge; j++) {
                for (int i = Math.max(0, i0); i < grid.ni() && i < index.x() + 1 - nudge; i++) {
                    double label = source.at(i, j, k);
                    if (label > 0) {
                        double weight = (1 - Math.abs(index.x() - i))
                                * (1 - Math.abs(index.y() - j))
                                * (1 - Math.abs(index.z() - k));
                        share[offset] += (float) weight;
                        if (weight > heaviest) {
                            heaviest = weight;
                            labels[offset] = (byte) Math.min(label, 255);
                        }
                    }
                }
            }
        }
    }

    /** Averages five voxels along one axis. The empty margin keeps rows from bleeding into each other. */
    private static void blur(float[] values, int stride) {
        float[] old = values.clone();
        for (int n = 2 * stride; n < values.length - 2 * stride; n++) {
            values[n] = (old[n - 2 * stride] + old[n - stride] + old[n] + old[n + stride] + old[n + 2 * stride]) / 5;
        }
    }
}
