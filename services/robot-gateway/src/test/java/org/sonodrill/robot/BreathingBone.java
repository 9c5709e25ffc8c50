package org.sonodrill.robot;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.Hole;
import org.sonodrill.simulator.patient.Load;

/**
 * Cancellous bone, the easiest to cut, under a rig's drill. It breathes by 2 mm every 4 s. Figures are in millimetres
 * and newtons, and count from the end of the drilling.
 */
final class BreathingBone {
    static final double PERIOD_SECONDS = 4;
    private static final double BOTTOM_NEWTONS_PER_MILLIMETRE = 30;

    double deeper;
    /** As {@link #deeper}, without what the hole's bottom only gives elastically. */
    double cutDeeper;

    double aside;
    double peakForce;

    private final Rig rig;
    private final Vec3 breath;
    private final double feedMmPerSecond;
    private final Hole hole;
    private final Vec3 origin;
    private double seconds;
    private double fedMm;
    private Vec3 drilledTip;

    BreathingBone(Rig rig, double phaseSeconds) {
        this(rig, phaseSeconds, 4, 30);
    }

    BreathingBone(Rig rig, double phaseSeconds, double feedMmPerSecond, double degreesOffTheDrill) {
        this.rig = rig;
        this.feedMmPerSecond = feedMmPerSecond;
        double radians = Math.toRadians(degreesOffTheDrill);
        breath = Vec3.ofMillimetres(0, 2 * Math.sin(radians), 2 * Math.cos(radians));
        seconds = phaseSeconds;
        origin = tip();
        drilledTip = origin;
        Vec3 margin = Vec3.ofMillimetres(10, 10, 40);
        Grid grid = Grid.covering(drilledTip.minus(margin), drilledTip.plus(margin), 0.002);
        hole = new Hole(new Volume(grid, at -> 200), new Volume(grid, at -> 1), Double.hashCode(phaseSeconds));
        rig.surroundings = this::cut;
    }

    /** Feeds, and follows the breathing as a controller would. */
    void drill(int periods) {
        for (int n = 0; n < periods; n++) {
            fedMm += feedMmPerSecond / 10;
            rig.steer(goalIn(0.1), 1);
        }
        drilledTip = tip();
        deeper = 0;
        cutDeeper = 0;
        aside = 0;
        peakForce = 0;
    }

    /** Returns where the tip belongs after some time, at the depth to which it has been fed. */
    Pose<Frame.Base, Frame.Drill> goalIn(double aheadSeconds) {
        return new Pose<>(
                rig.start.rotation(),
                origin.plus(Vec3.ofMillimetres(0, 0, -fedMm)).plus(lift(seconds + aheadSeconds)));
    }

    private Load cut(Pose<Frame.Base, Frame.Drill> drill) {
        Load load = hole.cut(new Pose<>(drill.rotation(), tip()), 0.001, rig.arm.motorShare());
        Vec3 movedMm = tip().minus(drilledTip).times(1000);
        deeper = Math.max(deeper, -movedMm.z());
        cutDeeper = Math.max(cutDeeper, -movedMm.z() - load.force().z() / BOTTOM_NEWTONS_PER_MILLIMETRE);
        aside = Math.max(aside, movedMm.across(Vec3.Z).norm());
        peakForce = Math.max(peakForce, load.force().norm());
        seconds += 0.001;
        return load;
    }

    private Vec3 tip() {
        return rig.drill().origin().minus(lift(seconds));
    }

    private Vec3 lift(double atSeconds) {
        return breath.times(Math.pow(Math.sin(Math.PI * atSeconds / PERIOD_SECONDS), 4));
    }
}
