package org.sonodrill.geometry;

/**
 * The shapes of the default drill and probe, in metres.
 *
 * @deprecated Use {@code DrillSpec} and {@code ProbeSpec} in sonodrill-hardware, which depends on this module.
 */
@Deprecated
public final class Instruments {
    /** The bare bit, from the tip back to the chuck. */
    public static final double BIT_LENGTH = 0.200;

    public static final double BIT_RADIUS = 0.002;

    /** The drill's body: a cylinder behind the bit. */
    public static final double DRILL_BODY_LENGTH = 0.080;

    public static final double DRILL_BODY_RADIUS = 0.018;

    /** Half the size of the probe's housing, a box that stands on its face and so fills z ≤ 0. */
    private static final Vec3 PROBE_HALF_SIZE = new Vec3(0.028, 0.018, 0.035);

    private static final double SAMPLE_STEP = 0.002;

    private Instruments() {}

    /** Returns the gap between the drill and the probe's housing; it is negative where they intersect. */
    public static double gapMetres(Pose<Frame.Probe, Frame.Drill> probeFromDrill) {
        Vec3 back = probeFromDrill.rotate(Vec3.X).times(-1);
        double gap = Double.POSITIVE_INFINITY;
        for (int n = 0; n * SAMPLE_STEP <= BIT_LENGTH + DRILL_BODY_LENGTH; n++) {
            double along = n * SAMPLE_STEP;
            double radius = along < BIT_LENGTH ? BIT_RADIUS : DRILL_BODY_RADIUS;
            gap = Math.min(gap, distanceToHousing(probeFromDrill.origin().plus(back.times(along))) - radius);
        }
        return gap;
    }

    private static double distanceToHousing(Vec3 p) {
        return new Vec3(
                        Math.max(0, Math.abs(p.x()) - PROBE_HALF_SIZE.x()),
                        Math.max(0, Math.abs(p.y()) - PROBE_HALF_SIZE.y()),
                        Math.max(0, Math.abs(p.z() + PROBE_HALF_SIZE.z()) - PROBE_HALF_SIZE.z()))
                .norm();
    }
}
