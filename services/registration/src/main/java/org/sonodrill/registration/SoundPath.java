package org.sonodrill.registration;

import java.util.Arrays;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.SpeedMap;

/** Moves points along their scan lines, from where the scanner shows them to where the sound had really got to. */
final class SoundPath {
    /** The error is traced on a lattice of this pitch and interpolated, since it changes slowly from line to line. */
    private static final double PITCH = 0.0015;

    /** The map shows fat where the skin is, and every scan line crosses the skin once. */
    private static final double SKIN_SHOWN_EXTRA = Tissue.SKIN_THICKNESS_METRES
            * (stretch(Tissue.SKIN.speedMetresPerSecond()) - stretch(Tissue.FAT.speedMetresPerSecond()));

    private final Volume stretches;

    SoundPath(SpeedMap map) {
        Grid grid = Messages.grid(map.getGrid());
        if (map.getSpeedsMPerSCount() != grid.voxelCount()) {
            throw new IllegalArgumentException(
                    "the speed map has " + map.getSpeedsMPerSCount() + " values for " + grid.voxelCount() + " voxels");
        }
        float[] values = new float[grid.voxelCount()];
        for (int n = 0; n < values.length; n++) {
            double speed = map.getSpeedsMPerS(n);
            if (!(speed >= 1300 && speed <= 1800)) {
                throw new IllegalArgumentException("soft tissue carries sound at 1300 to 1800 m/s, not at " + speed);
            }
            values[n] = (float) stretch(speed);
        }
        stretches = Volume.of(grid, values);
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
            Vec3 face = patientFromProbe.apply(new Vec3(x, y, 0));
            Vec3 beam = patientFromProbe.rotate(Vec3.Z);
            double[] depths = new double[samples];
            depths[0] = -SKIN_SHOWN_EXTRA;
            for (int k = 1; k < samples; k++) {
                // dz = dz_shown · c / 1540
                depths[k] =
                        depths[k - 1] + PITCH / stretches.interpolate(face.plus(beam.times(depths[k - 1] + PITCH / 2)));
            }
            return depths;
        }
    }

    private static int cell(double metres) {
        return (int) Math.floor(metres / PITCH);
    }
}
