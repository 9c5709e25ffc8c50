package org.sonodrill.geometry;

import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;

/**
 * The shapes of the default drill and probe, in metres.
 *
 * @deprecated Use {@link DrillSpec} and {@link ProbeSpec}.
 */
@Deprecated
public final class Instruments {
    public static final double BIT_LENGTH = DrillSpec.DEFAULT.bitLengthMetres();
    public static final double BIT_RADIUS = DrillSpec.DEFAULT.bitRadiusMetres();
    public static final double DRILL_BODY_LENGTH = DrillSpec.DEFAULT.bodyLengthMetres();
    public static final double DRILL_BODY_RADIUS = DrillSpec.DEFAULT.bodyRadiusMetres();

    private Instruments() {}

    /** Returns the gap between the drill and the probe's housing; it is negative where they intersect. */
    public static double gapMetres(Pose<Frame.Probe, Frame.Drill> probeFromDrill) {
        return ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, probeFromDrill);
    }
}
