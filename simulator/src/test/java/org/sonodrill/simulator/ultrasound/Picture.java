package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/** Measures a rendered volume. Lengths are mm in the probe's frame; levels are decibels below white. */
record Picture(Volume greys) {
    static Picture of(Scanner scanner, Pose<Patient, Probe> pose) {
        return of(scanner, pose, 0);
    }

    static Picture of(Scanner scanner, Pose<Patient, Probe> pose, long frameSeed) {
        return new Picture(Volume.ofUnsignedBytes(scanner.grid(), scanner.render(pose, frameSeed)));
    }

    double level(double x, double y, double z) {
        return 55 * (greys.interpolate(Vec3.ofMillimetres(x, y, z)) / 255 - 1);
    }

    /** Returns the mean level at a depth over a patch of 16 x 28 mm. */
    double patch(double centreX, double z) {
        double sum = 0;
        for (int x = -8; x <= 8; x++) {
            for (int y = -14; y <= 14; y++) {
                sum += level(centreX + x, y, z);
            }
        }
        return sum / (17 * 29);
    }

    /** Returns the depth at which a patch is brightest, from a parabola through the three brightest rows. */
    double peakDepth(double centreX, double from, double to) {
        double top = greys.grid().origin().z() * 1000;
        double best = top + 0.3 * Math.round((from - top) / 0.3);
        for (double z = best; z < to; z += 0.3) {
            best = patch(centreX, z) > patch(centreX, best) ? z : best;
        }
        double above = patch(centreX, best - 0.3);
        double below = patch(centreX, best + 0.3);
        return best + 0.15 * (above - below) / (above + below - 2 * patch(centreX, best));
    }

    /** Returns the mean difference in level from another picture, which is read a shift away, over a patch. */
    double differenceFrom(Picture other, Vec3 shift, double centreX, double z) {
        double sum = 0;
        for (int x = -5; x <= 5; x++) {
            for (int y = -10; y <= 10; y++) {
                sum += Math.abs(
                        level(centreX + x, y, z) - other.level(centreX + x + shift.x(), y + shift.y(), z + shift.z()));
            }
        }
        return sum / (11 * 21);
    }
}
