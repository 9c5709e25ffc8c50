package org.sonodrill.anatomy;

/**
 * Typical adult dimensions for T12, L1 to L5 and S1, as round figures from general anatomy. Each comes with its
 * relative standard deviation between patients of one stature.
 */
enum Measure {
    BODY_WIDTH_MM(0.05, 41, 43, 45, 47, 49, 51, 50),
    BODY_DEPTH_MM(0.05, 31, 32.5, 34, 35, 35, 35, 32),
    BODY_HEIGHT_MM(0.05, 25, 26.5, 27.5, 28, 27.5, 26, 27),
    DISC_BELOW_MM(0.15, 6, 7.5, 8.5, 9.5, 10, 9, 0),
    /** The angle to the vertebra below, of a patient lying down. */
    LORDOSIS_BELOW_DEG(0.25, 2, 4, 7, 10, 14, 20, 0),
    PEDICLE_WIDTH_MM(0.13, 7.8, 7.2, 7.8, 9.5, 11.5, 15, 18),
    PEDICLE_HEIGHT_MM(0.07, 16, 15.5, 15, 14.5, 14, 13.5, 18),
    PEDICLE_ANGLE_DEG(0.2, 5, 9, 12, 15, 19, 27, 35),
    PEDICLE_LENGTH_MM(0.1, 12.5, 12, 11.5, 11, 10, 9, 8),
    CANAL_WIDTH_MM(0.06, 21.5, 22.5, 23, 23.5, 24.5, 27, 29),
    CANAL_DEPTH_MM(0.09, 17.5, 17.5, 16.5, 15.5, 15.5, 16.5, 14),
    LAMINA_HEIGHT_MM(0.09, 23, 23, 24, 24, 22, 18, 20),
    LAMINA_THICKNESS_MM(0.13, 6, 6, 6.5, 6.5, 6.5, 6, 5),
    /** From the back of the canal to the tip. */
    SPINOUS_LENGTH_MM(0.1, 27, 30, 33, 35, 32, 26, 14),
    SPINOUS_HEIGHT_MM(0.14, 16, 20, 22, 22, 19, 14, 12),
    SPINOUS_THICKNESS_MM(0.18, 7.5, 8, 8, 8.5, 8.5, 7.5, 6),
    SPINOUS_DROOP_DEG(0.4, 17, 12, 11, 11, 12, 12, 15),
    TRANSVERSE_SPAN_MM(0.07, 48, 71, 79, 88, 83, 88, 90),
    TRANSVERSE_HEIGHT_MM(0.15, 9, 9, 10.5, 11, 9.5, 12, 20),
    /** How far the transverse processes point backwards. */
    TRANSVERSE_SWEEP_DEG(0.35, 42, 18, 17, 15, 16, 10, 0),
    /** Between the centres of the two upper joints. */
    FACET_SPAN_MM(0.06, 26, 26.5, 28, 30.5, 34, 40, 47),
    /** Between an upper joint's plane and the sagittal plane. */
    FACET_ANGLE_DEG(0.16, 70, 28, 27, 31, 38, 46, 52),
    FACET_SIZE_MM(0.1, 11, 13, 14, 15, 16, 16.5, 16.5),
    MAMILLARY_SIZE_MM(0.2, 7, 7.5, 7, 6.5, 6, 5.5, 4);

    private final double deviation;

    @SuppressWarnings("ImmutableEnumChecker") // Never written, and never handed out.
    private final double[] typical;

    Measure(double deviation, double... typical) {
        this.deviation = deviation;
        this.typical = typical;
    }

    double deviation() {
        return deviation;
    }

    /** Returns the typical value in a segment, counted from 0 at T12. */
    double typical(int segment) {
        return typical[segment];
    }

    /** Returns the relative change from a young spine to a worn one, which is shorter and has a bulkier arch. */
    double changeWithWear() {
        return switch (this) {
            case BODY_HEIGHT_MM -> -0.12;
            case BODY_WIDTH_MM, BODY_DEPTH_MM -> 0.04;
            case CANAL_DEPTH_MM, PEDICLE_LENGTH_MM -> -0.1;
            case SPINOUS_HEIGHT_MM -> 0.15;
            case LAMINA_THICKNESS_MM -> 0.25;
            case SPINOUS_THICKNESS_MM, MAMILLARY_SIZE_MM -> 0.3;
            default -> 0;
        };
    }

    boolean growsWithStature() {
        return name().endsWith("_MM");
    }
}
