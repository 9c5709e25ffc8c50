package org.sonodrill.imaging;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;

/** A trilinearly interpolated mask, less ½, as a function of another grid's index. Not thread-safe. */
final class SmoothMask {
    private static final int FULL = 0xff;

    /** For each cell between eight voxels, one bit a corner. Most cells are empty or full and so cost one read. */
    private final byte[] cells;

    private final int ni;
    private final int nj;
    private final int nk;
    private final Vec3 start;
    private final Vec3 perX;
    private final Vec3 perY;
    private final Vec3 perZ;

    /** Maps a cell's corner to the other grid's index. Its size means nothing. */
    private final Grid corners;

    /** The gradient at the point last asked for. */
    final double[] gradient = new double[3];

    SmoothMask(Volume labels, IntPredicate isBone, Grid over) {
        Grid source = labels.grid();
        VoxelBox box = VoxelBox.covering(source, over).grownBy(2).within(source, 1);
        ni = box.ni();
        nj = box.nj();
        nk = box.nk();
        Vec3 zero = source.indexOf(over.origin());
        start = zero.minus(new Vec3(box.i0(), box.j0(), box.k0()));
        perX = source.indexOf(over.pointAt(1, 0, 0)).minus(zero);
        perY = source.indexOf(over.pointAt(0, 1, 0)).minus(zero);
        perZ = source.indexOf(over.pointAt(0, 0, 1)).minus(zero);
        Vec3 first = over.indexOf(source.pointAt(box.i0(), box.j0(), box.k0()));
        corners = new Grid(
                1,
                1,
                1,
                first,
                over.indexOf(over.origin().plus(source.stepI())),
                over.indexOf(over.origin().plus(source.stepJ())),
                over.indexOf(over.origin().plus(source.stepK())));
        cells = new byte[ni * nj * nk];
        VoxelBox inImage = box.within(source, 0);
        for (int k = inImage.k0(); k <= inImage.k1(); k++) {
            for (int j = inImage.j0(); j <= inImage.j1(); j++) {
                for (int i = inImage.i0(); i <= inImage.i1(); i++) {
                    if (isBone.test((int) Math.round(labels.at(i, j, k)))) {
                        mark(i - box.i0(), j - box.j0(), k - box.k0());
                    }
                }
            }
        }
    }

    /** Returns all that this mask's answers depend on, little-endian. */
    byte[] definition() {
        Vec3[] geometry = {start, perX, perY, perZ, corners.origin(), corners.stepI(), corners.stepJ(), corners.stepK()
        };
        ByteBuffer bytes = ByteBuffer.allocate(3 * Integer.BYTES + 3 * Double.BYTES * geometry.length + cells.length)
                .order(ByteOrder.LITTLE_ENDIAN);
        for (Vec3 v : geometry) {
            bytes.putDouble(v.x()).putDouble(v.y()).putDouble(v.z());
        }
        return bytes.putInt(ni).putInt(nj).putInt(nk).put(cells).array();
    }

    private void mark(int i, int j, int k) {
        for (int corner = 0; corner < 8; corner++) {
            int ci = i - (corner & 1);
            int cj = j - ((corner >> 1) & 1);
            int ck = k - (corner >> 2);
            if (ci >= 0 && cj >= 0 && ck >= 0) {
                cells[ci + ni * (cj + nj * ck)] |= (byte) (1 << corner);
            }
        }
    }

    /**
     * Visits points of the surface where it folds: first along the cells' faces, at most a step of the other grid apart,
     * and then the tips where those folds meet, on the cells' edges.
     */
    void forEachFold(Consumer<Vec3> visit) {
        int[] mixed = IntStream.range(0, cells.length)
                .filter(n -> cells[n] != 0 && cells[n] != (byte) FULL)
                .toArray();
        Vec3[] steps = {corners.stepI(), corners.stepJ(), corners.stepK()};
        for (int along = 0; along < 3; along++) {
            int lines = (int) Math.ceil(steps[along].norm());
            for (int line = 1; line < lines; line++) {
                visitCrossings(mixed, (along + 1) % 3, along, (double) line / lines, visit);
                visitCrossings(mixed, (along + 2) % 3, along, (double) line / lines, visit);
            }
        }
        for (int across = 0; across < 3; across++) {
            visitCrossings(mixed, across, (across + 1) % 3, 0, visit);
        }
    }

    /** In each cell, crosses the surface on the line along one axis that starts some way along another. */
    private void visitCrossings(int[] mixed, int across, int along, double share, Consumer<Vec3> visit) {
        double[] at = new double[3];
        for (int n : mixed) {
            int near = cells[n] & FULL;
            int far = near >> (1 << across);
            double from = (1 - share) * (near & 1) + share * ((near >> (1 << along)) & 1);
            double to = (1 - share) * (far & 1) + share * ((far >> (1 << along)) & 1);
            if ((from > 0.5) != (to > 0.5)) {
                at[along] = share;
                at[across] = (0.5 - from) / (to - from);
                int row = n / ni;
                int slice = row / nj;
                visit.accept(corners.pointAt(n % ni + at[0], row % nj + at[1], slice + at[2]));
            }
        }
    }

    /** Returns a value in [−½, ½] that is positive in bone, and sets {@link #gradient}. */
    double at(double x, double y, double z) {
        double u = start.x() + x * perX.x() + y * perY.x() + z * perZ.x();
        double v = start.y() + x * perX.y() + y * perY.y() + z * perZ.y();
        double w = start.z() + x * perX.z() + y * perY.z() + z * perZ.z();
        int i = (int) u;
        int j = (int) v;
        int k = (int) w;
        boolean covered = u >= 0 && v >= 0 && w >= 0 && i < ni && j < nj && k < nk;
        int cell = covered ? cells[i + ni * (j + nj * k)] & FULL : 0;
        if (cell == 0 || cell == FULL) {
            gradient[0] = 0;
            gradient[1] = 0;
            gradient[2] = 0;
            return cell == 0 ? -0.5 : 0.5;
        }
        return inMixedCell(cell, u - i, v - j, w - k);
    }

    private double inMixedCell(int cell, double u, double v, double w) {
        int d00 = ((cell >> 1) & 1) - (cell & 1);
        int d10 = ((cell >> 3) & 1) - ((cell >> 2) & 1);
        int d01 = ((cell >> 5) & 1) - ((cell >> 4) & 1);
        int d11 = (cell >> 7) - ((cell >> 6) & 1);
        double a00 = (cell & 1) + u * d00;
        double a10 = ((cell >> 2) & 1) + u * d10;
        double a01 = ((cell >> 4) & 1) + u * d01;
        double a11 = ((cell >> 6) & 1) + u * d11;
        double near = a00 + v * (a10 - a00);
        double du = (1 - w) * (d00 + v * (d10 - d00)) + w * (d01 + v * (d11 - d01));
        double dv = (1 - w) * (a10 - a00) + w * (a11 - a01);
        double dw = a01 + v * (a11 - a01) - near;
        gradient[0] = du * perX.x() + dv * perX.y() + dw * perX.z();
        gradient[1] = du * perY.x() + dv * perY.y() + dw * perY.z();
        gradient[2] = du * perZ.x() + dv * perZ.y() + dw * perZ.z();
        return near + w * dw - 0.5;
    }
}
