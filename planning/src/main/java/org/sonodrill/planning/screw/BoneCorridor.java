package org.sonodrill.planning.screw;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Mask;

/**
 * The bone about a screw's axis, measured on the label map's 0.5 iso-surface.
 *
 * @param radiusMetres the axis's least depth in bone from 8 mm past the entry to the tip; negative if it leaves the bone
 * @param narrowestMetres how far past the entry that is
 * @param beyondTipMetres how much bone lies straight ahead of the tip
 */
@API(status = INTERNAL)
public record BoneCorridor(double radiusMetres, double narrowestMetres, double beyondTipMetres) {
    /** The entry is on the surface, so the wall is judged from this far past it. */
    static final double START = EntryZone.LENGTH_METRES;

    /** A thinner wall than this is no wall. */
    public static final double MIN_WALL = 0.0001;

    /** How much of the way from the skin to the entry is searched for other bone. */
    public static final double APPROACH = 0.06;

    private static final double REACH = 0.010;
    private static final double STEP = 0.0002;

    public static BoneCorridor of(Volume labels, int label, ScrewAxis screw) {
        var mask = Mask.of(labels, label);
        double length = screw.lengthMetres();
        int ahead = 0;
        while (mask.contains(screw.pointAt(length + (ahead + 1) * STEP / 4))) {
            ahead++;
        }
        // Most pedicles have their wall within half the reach, and finding it there takes a quarter of the time.
        BoneCorridor near = within(REACH / 2, mask, screw, ahead * STEP / 4);
        return Math.abs(near.radiusMetres) < REACH / 2 ? near : within(REACH, mask, screw, near.beyondTipMetres);
    }

    private static BoneCorridor within(double reach, Mask mask, ScrewAxis screw, double beyondTip) {
        var wall = new Cortex(mask, screw, reach);
        double length = screw.lengthMetres();
        int steps = Math.max(1, (int) Math.ceil((length - START) / STEP));
        double step = (length - START) / steps;
        double radius = Double.POSITIVE_INFINITY;
        double narrowest = START;
        int n = 0;
        while (n <= steps) {
            double depth = wall.depthAt(screw.pointAt(START + n * step));
            if (depth < radius) {
                radius = depth;
                narrowest = START + n * step;
            }
            // Depth falls no faster than the axis runs, so the steps skipped hold nothing thinner.
            n += Math.max(1, (int) ((depth - radius) / STEP));
        }
        return new BoneCorridor(radius, narrowest, beyondTip);
    }

    /** Returns the corridor's diameter short of the last 8 mm, where the cortex ahead of the tip would count as a wall. */
    public static double widthBeside(Volume labels, int label, ScrewAxis screw) {
        double length = Math.max(screw.lengthMetres() - START, Math.min(screw.lengthMetres(), 2 * START));
        return of(labels, label, new ScrewAxis(screw.entry(), screw.pointAt(length)))
                .widthMetres();
    }

    /** Returns the gap that a drill leaves to other labelled bone, up to its radius; it is negative where they meet. */
    public static double gapToNeighbours(Volume labels, int label, ScrewAxis screw, double drillDiameterMetres) {
        var path = new ScrewAxis(screw.pointAt(-APPROACH), screw.tip());
        var wall = new Cortex(new Mask(labels, value -> value != 0 && value != label), path, drillDiameterMetres);
        double gap = drillDiameterMetres;
        for (Vec3 point : wall.points()) {
            gap = Math.min(gap, Cortex.distance(point, path));
        }
        return gap - drillDiameterMetres / 2;
    }

    public double widthMetres() {
        return Math.max(0, 2 * radiusMetres);
    }

    /** Returns the thinnest wall that the usual drill leaves. */
    public double clearanceMetres() {
        return clearanceMetres(DrillSpec.DEFAULT.bitDiameterMetres());
    }

    /** Returns the thinnest wall that a drill or a screw leaves. */
    public double clearanceMetres(double diameterMetres) {
        return radiusMetres - diameterMetres / 2;
    }
}
