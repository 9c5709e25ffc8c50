package org.sonodrill.registration;

import java.util.Arrays;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.SpeedMap;

/** Moves points along their scan lines, from where the scanner shows them to where the sound had really got to. */
final class SoundPath {
    /** The error is traced on a lattice of this pitch and interpolated, since it changes slowly from line to line. */
    private static final double PITCH = 0.0015;

    /** The map shows fat where the skin is, and every scan line crosses the skin once. */
    private static final double SKIN_SHOWN_EXTRA = Tissue.SKIN_THICKNESS_METRES
            * (stretch(Tissue.SKIN.speedMetresPerSecond()) - stretch(Tissue.FAT.speedMetresPerSecond()));

    private final Grid grid;

    /** For each voxel, the true length of a shown metre. One repeated layer at the far faces needs no checks. */
    private final float[] shrinks;

    private final int row;
    private final int plane;

    SoundPath(SpeedMap map) {
        grid = Messages.grid(map.getGrid());
        if (map.getSpeedsMPerSCount() != grid.voxelCount()) {
            throw new IllegalArgumentException(
                    "the speed map has " + map.getSpeedsMPerSCount() + " values for " + grid.voxelCount() + " voxels");
        }
        row = grid.ni() + 1;
        plane = row * (grid.nj() + 1);
        shrinks = new float[plane * (grid.nk() + 1)];
        for (int n = 0; n < shrinks.length; n++) {
            double speed = map.getSpeedsMPerS(grid.offset(
                    Math.min(n % row, grid.ni() - 1),
                    Math.min(n % plane / row, grid.nj() - 1),
                    Math.min(n / plane, grid.nk() - 1)));
            if (!(speed >= 1300 && speed <= 1800)) {
                throw new IllegalArgumentException("soft tissue carries sound at 1300 to 1800 m/s, not at " + speed);
            }
            shrinks[n] = (float) (1 / stretch(speed));
        }
    }

    /** Interpolates trilinearly, at a voxel index. Beyond the map, the values on its faces continue. */
    private double shrinkAt(double i, double j, double k) {
        double x = within(i, grid.ni() - 1);
        double y = within(j, grid.nj() - 1);
        double z = within(k, grid.nk() - 1);
        int n = (int) x + row * (int) y + plane * (int) z;
        double u = x - (int) x;
        double v = y - (int) y;
        return mix(inPlane(n, u, v), inPlane(n + plane, u, v), z - (int) z);
    }

    private double inPlane(int n, double u, double v) {
        return mix(mix(shrinks[n], shrinks[n + 1], u), mix(shrinks[n + row], shrinks[n + row + 1], u), v);
    }

    private static double within(double index, int last) {
        return index < 0 ? 0 : index > last ? last : index;
    }

    private static double mix(double a, double b, double fraction) {
        return a + (b - a) * fraction;
    }

    /** Returns how thick a metre of tissue looks. */
    private static double stretch(double speedMetresPerSecond) {
        return Tissue.ASSUMED_SPEED_METRES_PER_SECOND / speedMetresPerSecond;
    }

    SurfacePoints corrected(SurfacePoints shown, Pose<Patient, Probe> patientFromProbe) {
        var lines = new Lines(shown, patientFromProbe);
        double[] depths = new double[shown.count()];
        Arrays.setAll(depths, n -> lines.trueDepth(shown.x[n], shown.y[n], shown.z[n]));
        // shown = fat·s_fat + muscle·s_muscle, and depth = fat + muscle
        double inFat = stretch(Tissue.FAT.speedMetresPerSecond());
        double inMuscle = stretch(Tissue.MUSCLE.speedMetresPerSecond());
        double[] muscle = new double[depths.length];
        double[] fat = new double[depths.length];
        Arrays.setAll(muscle, n -> (inFat * depths[n] - shown.z[n]) / (inFat - inMuscle));
        Arrays.setAll(fat, n -> depths[n] - muscle[n]);
        return shown.withPaths(depths, fat, muscle);
    }

    /** The lattice's scan lines for one frame, each traced when it is first needed. */
    private final class Lines {
        private final Pose<Patient, Probe> patientFromProbe;
        private final int firstI;
        private final int firstJ;
        private final int countI;
        private final int samples;
        private final double[][] traced;

        Lines(SurfacePoints shown, Pose<Patient, Probe> patientFromProbe) {
            this.patientFromProbe = patientFromProbe;
            var xs = Arrays.stream(shown.x).summaryStatistics();
            var ys = Arrays.stream(shown.y).summaryStatistics();
            firstI = cell(xs.getMin());
            firstJ = cell(ys.getMin());
            countI = cell(xs.getMax()) - firstI + 2;
            samples = Math.max(0, cell(Arrays.stream(shown.z).max().orElseThrow())) + 2;
            traced = new double[countI * (cell(ys.getMax()) - firstJ + 2)][];
        }

        double trueDepth(double x, double y, double shownDepth) {
            int i = cell(x);
            int j = cell(y);
            double u = x / PITCH - i;
            double v = y / PITCH - j;
            return (1 - v) * ((1 - u) * along(i, j, shownDepth) + u * along(i + 1, j, shownDepth))
                    + v * ((1 - u) * along(i, j + 1, shownDepth) + u * along(i + 1, j + 1, shownDepth));
        }

        private double along(int i, int j, double shownDepth) {
            int line = i - firstI + countI * (j - firstJ);
            if (traced[line] == null) {
                traced[line] = trace(i * PITCH, j * PITCH);
            }
            int k = Math.max(0, cell(shownDepth));
            return traced[line][k] + (shownDepth / PITCH - k) * (traced[line][k + 1] - traced[line][k]);
        }

        /** Returns the true depth at each whole pitch of shown depth. */
        private double[] trace(double x, double y) {
            Vec3 face = grid.indexOf(patientFromProbe.apply(new Vec3(x, y, 0)));
            Vec3 beam = grid.indexOf(patientFromProbe.apply(new Vec3(x, y, 1))).minus(face);
            double[] depths = new double[samples];
            depths[0] = -SKIN_SHOWN_EXTRA;
            for (int k = 1; k < samples; k++) {
                // dz = dz_shown · c / 1540. The place comes from an earlier depth, so that the look-ups can overlap.
                int known = Math.max(0, k - 3);
                double z = depths[known] + (k - known - 0.5) * PITCH;
                double shrink = shrinkAt(face.x() + z * beam.x(), face.y() + z * beam.y(), face.z() + z * beam.z());
                depths[k] = depths[k - 1] + PITCH * shrink;
            }
            return depths;
        }
    }

    private static int cell(double metres) {
        return (int) Math.floor(metres / PITCH);
    }
}
