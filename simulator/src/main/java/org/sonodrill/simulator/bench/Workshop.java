package org.sonodrill.simulator.bench;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.ultrasound.WaterTank;

/** A bench's arms and tools with no patient on the table, and a person who helps to calibrate them. */
@API(status = INTERNAL)
public final class Workshop {
    private static final double PARKED_RADIANS = Math.toRadians(70);

    /** The bead is hung by eye. */
    private static final double BEAD_OFF_METRES = 0.003;

    /** Far below the bead, the probe shows only noise. */
    private static final Pose<WaterTank, Probe> OUT_OF_THE_TANK = new Pose<>(Rotation.IDENTITY, Vec3.Z);

    private final HeldTool<Drill> drill;
    private final HeldTool<Probe> probe;
    private final double[] drillJoints;
    private final double[] probeJoints;
    private final Pose<Tracker, Drill> divot;
    private final Pose<WaterTank, Tracker> tankFromTracker;
    private final WaterTank tank;
    private final Hands hands;
    private volatile Chore wanted = Chore.DRILL_ARM;
    private @Nullable Chore chore;
    private double seconds;

    Workshop(HeldTool<Drill> drill, HeldTool<Probe> probe, Grid grid, ScannerSettings scanner, long seed) {
        this.drill = drill;
        this.probe = probe;
        var random = new SplittableRandom(seed).split().split();
        drillJoints = drill.arm().joints();
        probeJoints = probe.arm().joints();
        divot = drill.trackerFromTool();
        Vec3 bead = grid.pointAt(grid.ni() / 2.0, grid.nj() / 2.0, grid.nk() / 2.0)
                .plus(Draws.inBall(random, BEAD_OFF_METRES));
        tankFromTracker = probe.trackerFromTool()
                .times(new Pose<Probe, WaterTank>(Rotation.IDENTITY, bead))
                .inverse();
        tank = new WaterTank(grid, scanner, random.nextLong());
        hands = new Hands(random);
    }

    /** Has the person set up for a step, and go on doing their part in it. Any thread may ask. */
    public void take(Chore next) {
        wanted = next;
    }

    /** Moves the arms on, and returns the load on the drill's flange. */
    Load step(double dtSeconds) {
        Chore next = wanted;
        if (next != chore) {
            chore = next;
            drill.arm().jogTo(next.tool() == Tool.DRILL ? drillJoints : parked(drillJoints));
            probe.arm().jogTo(next.tool() == Tool.PROBE ? probeJoints : parked(probeJoints));
        }
        seconds += dtSeconds;
        probe.step(dtSeconds, Load.NONE);
        return drill.step(dtSeconds, chore == Chore.PUSH ? hands.pushing(seconds) : Load.NONE);
    }

    private static double[] parked(double[] joints) {
        double[] parked = joints.clone();
        parked[0] += PARKED_RADIANS;
        return parked;
    }

    Pose<Tracker, Marker> trackerFromDrillMarker() {
        if (chore != Chore.PIVOT && chore != Chore.SPIN) {
            return drill.trackerFromMarker();
        }
        return divot.times(chore == Chore.PIVOT ? hands.pivoting(seconds) : hands.spinning(seconds))
                .times(drill.trackerFromTool().inverse().times(drill.trackerFromMarker()));
    }

    /** Returns the volume of this instant, to be rendered later. */
    Supplier<byte[]> view(long frameSeed) {
        Pose<WaterTank, Probe> pose =
                chore == Chore.TANK ? tankFromTracker.times(probe.trackerFromTool()) : OUT_OF_THE_TANK;
        return () -> tank.render(pose, frameSeed);
    }
}
