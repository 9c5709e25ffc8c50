package org.sonodrill.simulator.ultrasound;

import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.imaging.Grid;

/** The probe's scan lines and how finely they resolve. Widths are standard deviations of the echo's intensity. */
final class Beam {
    static final int COLUMNS = ProbeSpec.DEFAULT.columns();
    static final int SLICES = ProbeSpec.DEFAULT.slices();
    static final int SAMPLES = ProbeSpec.DEFAULT.samples();
    static final double SPACING_METRES = ProbeSpec.DEFAULT.voxelMetres();

    /** The beam is over three columns wide, so a ray in every second column misses nothing. */
    static final int COLUMNS_PER_RAY = 2;

    static final int RAYS = COLUMNS / COLUMNS_PER_RAY + 1;

    private Beam() {}

    static Grid grid(double windowStartMetres) {
        return new Grid(
                COLUMNS,
                SLICES,
                SAMPLES,
                new Vec3(columnX(0), sliceY(0), windowStartMetres),
                Vec3.X.times(SPACING_METRES),
                Vec3.Y.times(SPACING_METRES),
                Vec3.Z.times(SPACING_METRES));
    }

    static double columnX(int column) {
        return (column - (COLUMNS - 1) / 2.0) * SPACING_METRES;
    }

    static double sliceY(double slice) {
        return (slice - (SLICES - 1) / 2.0) * SPACING_METRES;
    }

    /** Returns the pulse's width in depth: 0.6 wavelengths, so that an echo is 0.77 mm thick at −6 dB and 4 MHz. */
    static double axialWidthMetres(double frequencyHertz) {
        return 0.6 * Tissue.ASSUMED_SPEED_METRES_PER_SECOND / frequencyHertz;
    }
}
