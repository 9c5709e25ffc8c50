package org.sonodrill.simulator.ultrasound;

import java.util.SplittableRandom;

/**
 * A wavy, patchy sheet of connective tissue, too thin for a CT to show. In the {@link Home} frame it is
 * z = depth + slopeX·x + slopeY·y + waves.
 *
 * @param shift where in the relief this sheet's own pattern starts
 * @param reflectance that of its brightest patches
 */
record Sheet(Relief relief, double depth, double slopeX, double slopeY, double shift, double reflectance) {
    private static final double WAVE_HEIGHT_METRES = 0.0012;
    private static final double WAVE_STRETCH = 0.35;
    private static final double PATCH_STRETCH = 0.5;

    static Sheet draw(Relief relief, double depth, SplittableRandom random) {
        return new Sheet(
                relief,
                depth,
                random.nextDouble(-0.25, 0.25),
                random.nextDouble(-0.25, 0.25),
                random.nextDouble(Relief.PERIOD_METRES),
                Decibels.ratio(random.nextDouble(-15, -5)));
    }

    /** Returns the depth at which a ray meets the sheet, or infinity if it only grazes it or is far below a floor. */
    double crossing(Ray ray, double floor) {
        double closing = ray.direction().z()
                - slopeX * ray.direction().x()
                - slopeY * ray.direction().y();
        if (closing < 0.3) {
            return Double.POSITIVE_INFINITY;
        }
        // The waves are low, so their height where the ray meets the mean plane will do.
        double flat = (depth + slopeX * ray.x + slopeY * ray.y - ray.z) / closing;
        if (flat - 4 * WAVE_HEIGHT_METRES / closing > floor) {
            return Double.POSITIVE_INFINITY;
        }
        return flat + waveAt(ray.xAt(flat), ray.yAt(flat)) / closing;
    }

    double incidence(Ray ray) {
        return ray.incidenceOn(slopeX, slopeY, -1);
    }

    /** Returns the reflectance where a ray crosses; about a third of a sheet is holes. */
    double reflectanceAt(Ray ray, double crossing) {
        double pattern =
                relief.at(PATCH_STRETCH * ray.xAt(crossing) - shift, PATCH_STRETCH * ray.yAt(crossing) + 2 * shift);
        double thickness = Math.max(0, Math.min(1, 0.25 + 0.5 * pattern));
        return reflectance * thickness * thickness * thickness;
    }

    private double waveAt(double x, double y) {
        return WAVE_HEIGHT_METRES * relief.at(WAVE_STRETCH * x + shift, WAVE_STRETCH * y + 3 * shift);
    }
}
