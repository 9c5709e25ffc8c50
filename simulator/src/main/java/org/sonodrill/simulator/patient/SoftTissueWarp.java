package org.sonodrill.simulator.patient;

import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** Says where each point of the patient lay in the CT. Tissue follows the vertebrae, and the nearest most. */
final class SoftTissueWarp {
    private static final double SPACING_METRES = 0.004;
    private static final int NODES = 41;

    /** Keeps a vertebra's weight finite on its surface. */
    private static final double SOFTENING_METRES = 0.001;

    private final Vec3 origin;
    private final float[] shifts = new float[3 * NODES * NODES * NODES];

    /** Covers a cube of 160 mm about a centre. Beyond it, the shifts on its faces continue. */
    SoftTissueWarp(List<RealVertebra> vertebrae, Vec3 centre) {
        origin = centre.minus(Corners.cube(SPACING_METRES * (NODES - 1) / 2));
        var grid = new Grid(
                NODES,
                NODES,
                NODES,
                origin,
                Vec3.X.times(SPACING_METRES),
                Vec3.Y.times(SPACING_METRES),
                Vec3.Z.times(SPACING_METRES));
        for (int n = 0; n < grid.voxelCount(); n++) {
            int row = n / NODES;
            int slice = row / NODES;
            Vec3 shift = shiftAt(grid.pointAt(n % NODES, row % NODES, slice), vertebrae);
            shifts[3 * n] = (float) shift.x();
            shifts[3 * n + 1] = (float) shift.y();
            shifts[3 * n + 2] = (float) shift.z();
        }
    }

    private static Vec3 shiftAt(Vec3 point, List<RealVertebra> vertebrae) {
        Vec3 sum = Vec3.ZERO;
        double weights = 0;
        for (RealVertebra vertebra : vertebrae) {
            double gap = Math.max(0, vertebra.labelDistanceAt(point)) + SOFTENING_METRES;
            double weight = 1 / (gap * gap * gap);
            sum = sum.plus(vertebra.scannedPlaceOf(point).minus(point).times(weight));
            weights += weight;
        }
        return sum.times(1 / weights);
    }

    Vec3 scannedPlaceOf(Vec3 point) {
        double u = index(point.x() - origin.x());
        double v = index(point.y() - origin.y());
        double w = index(point.z() - origin.z());
        int n = 3 * ((int) u + NODES * ((int) v + NODES * (int) w));
        u -= (int) u;
        v -= (int) v;
        w -= (int) w;
        return point.plus(new Vec3(inCell(n, u, v, w), inCell(n + 1, u, v, w), inCell(n + 2, u, v, w)));
    }

    private static double index(double metres) {
        double index = metres * (1 / SPACING_METRES);
        return index < 0 ? 0 : index > NODES - 1.001 ? NODES - 1.001 : index;
    }

    private double inCell(int n, double u, double v, double w) {
        return mix(inPlane(n, u, v), inPlane(n + 3 * NODES * NODES, u, v), w);
    }

    private double inPlane(int n, double u, double v) {
        return mix(mix(shifts[n], shifts[n + 3], u), mix(shifts[n + 3 * NODES], shifts[n + 3 * NODES + 3], u), v);
    }

    private static double mix(double a, double b, double fraction) {
        return a + (b - a) * fraction;
    }
}
