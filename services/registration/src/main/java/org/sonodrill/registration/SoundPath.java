package org.sonodrill.registration;

import java.util.Arrays;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.Grid;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.SpeedMap;

/** Moves points along their scan lines, from where the scanner shows them to where the sound had really got to. */
final class SoundPath {
    /** Of the steps down a scan line. */
    private static final double PITCH = 0.0015;

    private static final double PER_PITCH = 1 / PITCH;

    /** Points further out take the outermost lines' depths, so that a stray one cannot make the lattice huge. */
    private static final double MAX_HALF_LATTICE = 0.1;

    /** The map shows fat where the skin is, and every scan line crosses the skin once. */
    private static final double SKIN_SHOWN_EXTRA = Tissue.SKIN_THICKNESS_METRES
            * (stretch(Tissue.SKIN.speedMetresPerSecond()) - stretch(Tissue.FAT.speedMetresPerSecond()));

    private final Grid grid;

    /** The error is traced on a lattice of lines and interpolated, since it changes slowly from line to line. */
    private final double linePitchMetres;

    private final double linesPerMetre;

    /** For each voxel, the true length of a shown metre. One repeated layer at the far faces needs no checks. */
    private final float[] shrinks;

    /** For each cell between eight voxels, their value if they all have the same, as most do; otherwise 0. */
    private final float[] evenShrinks;

    private final double skinShownExtra;
    private final int row;
    private final int plane;
    private final float lastI;
    private final float lastJ;
    private final float lastK;

    SoundPath(SpeedMap map, double linePitchMetres) {
        this.linePitchMetres = linePitchMetres;
        linesPerMetre = 1 / linePitchMetres;
        skinShownExtra = map.getSkinless() ? 0 : SKIN_SHOWN_EXTRA;
        grid = Messages.grid(map.getGrid());
        if (map.getSpeedsMPerSCount() != grid.voxelCount()) {
            throw new IllegalArgumentException(
                    "the speed map has " + map.getSpeedsMPerSCount() + " values for " + grid.voxelCount() + " voxels");
        }
        lastI = grid.ni() - 1f;
        lastJ = grid.nj() - 1f;
        lastK = grid.nk() - 1f;
        row = grid.ni() + 1;
        plane = row * (grid.nj() + 1);
        shrinks = new float[plane * (grid.nk() + 1)];
        for (int k = 0; k <= grid.nk(); k++) {
            for (int j = 0; j <= grid.nj(); j++) {
                readRow(map, j, k);
            }
        }
        evenShrinks = new float[shrinks.length];
        for (int n = 0; n < shrinks.length - plane - row - 1; n++) {
            evenShrinks[n] = isEven(n) && isEven(n + plane) && shrinks[n] == shrinks[n + plane] ? shrinks[n] : 0;
        }
    }

    private void readRow(SpeedMap map, int j, int k) {
        int first = grid.offset(0, Math.min(j, grid.nj() - 1), Math.min(k, grid.nk() - 1));
        for (int i = 0; i < row; i++) {
            double speed = map.getSpeedsMPerS(first + Math.min(i, grid.ni() - 1));
            if (!(speed >= SpeedMaps.MIN_METRES_PER_SECOND && speed <= SpeedMaps.MAX_METRES_PER_SECOND)) {
                throw new IllegalArgumentException("soft tissue carries sound at 1300 to 1800 m/s, not at " + speed);
            }
            shrinks[i + row * j + plane * k] = (float) (1 / stretch(speed));
        }
    }

    private boolean isEven(int n) {
        return shrinks[n] == shrinks[n + 1] && shrinks[n] == shrinks[n + row] && shrinks[n] == shrinks[n + row + 1];
    }

    /** Interpolates trilinearly, at a voxel index. Beyond the map, the values on its faces continue. */
    private float shrinkAt(float i, float j, float k) {
        float x = within(i, lastI);
        float y = within(j, lastJ);
        float z = within(k, lastK);
        int wholeX = (int) x;
        int wholeY = (int) y;
        int wholeZ = (int) z;
        int n = wholeX + row * wholeY + plane * wholeZ;
        if (evenShrinks[n] > 0) {
            return evenShrinks[n];
        }
        float u = x - wholeX;
        float v = y - wholeY;
        return mix(inPlane(n, u, v), inPlane(n + plane, u, v), z - wholeZ);
    }

    private float inPlane(int n, float u, float v) {
        return mix(mix(shrinks[n], shrinks[n + 1], u), mix(shrinks[n + row], shrinks[n + row + 1], u), v);
    }

    private static float within(float index, float last) {
        return index < 0 ? 0 : index > last ? last : index;
    }

    private static float mix(float a, float b, float fraction) {
        return a + (b - a) * fraction;
    }

    /** Returns how thick a metre of tissue looks. */
    static double stretch(double speedMetresPerSecond) {
        return Tissue.ASSUMED_SPEED_METRES_PER_SECOND / speedMetresPerSecond;
    }

    SurfacePoints corrected(SurfacePoints inProbe, Pose<Patient, Probe> patientFromProbe) {
        SurfacePoints shown = inProbe.straightened();
        var lines = new Lines(shown);
        lines.trace(patientFromProbe, inProbe.lines);
        double inFat = stretch(Tissue.FAT.speedMetresPerSecond());
        double perContrast = 1 / (inFat - stretch(Tissue.MUSCLE.speedMetresPerSecond()));
        double[] depths = new double[shown.count()];
        double[] muscle = new double[depths.length];
        double[] fat = new double[depths.length];
        for (int n = 0; n < depths.length; n++) {
            depths[n] = lines.trueDepth(n);
            // shown = fat·s_fat + muscle·s_muscle, and depth = fat + muscle
            muscle[n] = (inFat * depths[n] - shown.z[n]) * perContrast;
            fat[n] = depths[n] - muscle[n];
        }
        return shown.withPaths(fat, muscle).atDepths(depths, inProbe.lines);
    }

    /** The lattice's scan lines for one frame. Each is traced only as deep as the points beside it lie. */
    private final class Lines {
        private final SurfacePoints shown;
        private final int firstI;
        private final int firstJ;
        private final int countI;
        private final int count;

        /** For each line, how many pitches to trace. */
        private final int[] reach;

        /** For each point, where the first corner of its cell stands among the depths. */
        private final int[] corner;

        /** The true depth at each whole pitch of shown depth, layer by layer. */
        private final float[] depths;

        Lines(SurfacePoints shown) {
            this.shown = shown;
            firstI = cell(onLattice(-shown.halfX));
            firstJ = cell(onLattice(-shown.halfY));
            countI = cell(onLattice(shown.halfX)) - firstI + 2;
            count = countI * (cell(onLattice(shown.halfY)) - firstJ + 2);
            reach = new int[count];
            corner = new int[shown.count()];
            int deepest = 0;
            for (int n = 0; n < corner.length; n++) {
                int line = cell(onLattice(shown.x[n])) - firstI + countI * (cell(onLattice(shown.y[n])) - firstJ);
                int layer = Math.max(0, cell(shown.z[n] * PER_PITCH));
                corner[n] = line + count * layer;
                reach[line] = Math.max(reach[line], layer + 1);
                deepest = Math.max(deepest, layer + 1);
            }
            spreadReach(1);
            spreadReach(countI);
            depths = new float[count * (deepest + 1)];
        }

        /** A cell needs the lines at its far corners too. */
        private void spreadReach(int stride) {
            for (int line = count - 1; line >= stride; line--) {
                reach[line] = Math.max(reach[line], reach[line - stride]);
            }
        }

        /** Goes layer by layer: on one line each look-up would have to wait for the last. */
        void trace(Pose<Patient, Probe> patientFromProbe, ScanLines along) {
            float[] faces = new float[3 * count];
            float[] beams = new float[faces.length];
            Vec3 middle = grid.indexOf(patientFromProbe.origin());
            Vec3 stepI = grid.indexOf(patientFromProbe.apply(Vec3.X.times(linePitchMetres)))
                    .minus(middle);
            Vec3 stepJ = grid.indexOf(patientFromProbe.apply(Vec3.Y.times(linePitchMetres)))
                    .minus(middle);
            for (int i = 0; i < countI; i++) {
                double arc = (firstI + i) * linePitchMetres;
                Vec3 start = along.diverge()
                        ? grid.indexOf(patientFromProbe.apply(along.pointAt(arc, 0, 0)))
                        : middle.plus(stepI.times(firstI + i));
                Vec3 beam = grid.indexOf(patientFromProbe.apply(along.directionAt(arc)))
                        .minus(middle);
                for (int line = i; line < count; line += countI) {
                    put(faces, line, start.plus(stepJ.times(firstJ + line / countI)));
                    put(beams, line, beam);
                }
            }
            Arrays.fill(depths, 0, count, (float) -skinShownExtra);
            for (int layer = 0; count * (layer + 1) < depths.length; layer++) {
                descend(layer, faces, beams);
            }
        }

        /** The faces and the beams are in the map's voxels. */
        private void descend(int layer, float[] faces, float[] beams) {
            float pitch = (float) PITCH;
            int above = count * layer;
            for (int line = 0; line < count; line++) {
                if (layer < reach[line]) {
                    // dz = dz_shown · c / 1540
                    float z = depths[above + line] + pitch / 2;
                    float shrink = shrinkAt(
                            faces[3 * line] + z * beams[3 * line],
                            faces[3 * line + 1] + z * beams[3 * line + 1],
                            faces[3 * line + 2] + z * beams[3 * line + 2]);
                    depths[above + count + line] = depths[above + line] + pitch * shrink;
                }
            }
        }

        double trueDepth(int point) {
            float u = (float) withinCell(onLattice(shown.x[point]));
            float v = (float) withinCell(onLattice(shown.y[point]));
            float w =
                    (float) (shown.z[point] < 0 ? shown.z[point] * PER_PITCH : withinCell(shown.z[point] * PER_PITCH));
            return mix(inLayer(corner[point], u, v), inLayer(corner[point] + count, u, v), w);
        }

        private float inLayer(int n, float u, float v) {
            return mix(mix(depths[n], depths[n + 1], u), mix(depths[n + countI], depths[n + countI + 1], u), v);
        }
    }

    /** Returns a distance from the middle of the probe's face, in lines. */
    private double onLattice(double metres) {
        return linesPerMetre
                * (metres < -MAX_HALF_LATTICE
                        ? -MAX_HALF_LATTICE
                        : metres > MAX_HALF_LATTICE ? MAX_HALF_LATTICE : metres);
    }

    private static void put(float[] triples, int n, Vec3 vector) {
        triples[3 * n] = (float) vector.x();
        triples[3 * n + 1] = (float) vector.y();
        triples[3 * n + 2] = (float) vector.z();
    }

    private static int cell(double index) {
        return (int) Math.floor(index);
    }

    private static double withinCell(double index) {
        return index - Math.floor(index);
    }
}
