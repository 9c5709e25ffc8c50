package org.sonodrill.simulator.patient;

import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.world.Offset;

/** A bit that bends under a force across its tip. Neither the arm nor the tracker can tell. */
public final class Bit {
    /** The tip's deflection over its slope, for a steel bit of 4 mm that stands 60 mm out of a sleeve of 8 mm. */
    private static final double LEVER_METRES = 0.08;

    private static final double NEWTON_SECONDS_PER_METRE = 100;

    private final Compliance bending;

    public Bit(double metresPerNewton) {
        bending = new Compliance(metresPerNewton, NEWTON_SECONDS_PER_METRE);
    }

    /** Takes a load in the axes of the straight drill. */
    public void bear(Load onDrill, double seconds) {
        bending.bear(onDrill.force().across(Vec3.X), seconds);
    }

    /** Returns the real tip and its direction, in the frame of the straight drill. */
    public Pose<Drill, Drill> straightFromBent() {
        Vec3 deflection = bending.given();
        return new Offset(deflection, Vec3.X.cross(deflection).times(1 / LEVER_METRES)).pose();
    }
}
