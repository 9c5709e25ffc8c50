package org.sonodrill.estimator;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Measurement;

/**
 * Ways for the probe over the skin that pass clear of the waiting drill. A gap must be there both by the tracker and by
 * the arms' joints, since robot-gateway goes by those.
 */
final class ProbeRoutes {
    private static final double MIN_GAP_METRES = 0.004;
    private static final double CHECKED_EVERY_METRES = 0.002;

    /** A turn of a radian moves the housing's corner about this far. */
    private static final double CORNER_METRES = 0.035;

    private static final double[] DETOURS_METRES = {0.012, 0.024, 0.036};

    /** Registration takes the probe to be back only this near its planned place. */
    private static final int MAX_HOME_SHIFT_MM = 8;

    private final GatewayHealth gateways;
    private final Pose<Tracker, Drill> waiting;
    private final Pose<Tracker, Drill> atGoal;
    private final Pose<Tracker, Probe> planned;

    ProbeRoutes(GatewayHealth gateways, Measurement start, Pose<Tracker, Probe> planned) {
        this.gateways = gateways;
        this.planned = planned;
        waiting = Messages.pose(start.getTools().getTrackerFromDrill());
        atGoal = Feed.boneIn(start).times(Pose.identity());
    }

    /** Returns the planned tracking view, moved aside as far as the drill's whole way needs. */
    Pose<Tracker, Probe> home(double pressMetres) {
        Pose<Tracker, Probe> home = planned;
        for (int mm = 1; mm <= MAX_HOME_SHIFT_MM && !leavesRoom(pressed(home, pressMetres)); mm++) {
            home = aside(planned, atGoal, mm / 1000.0);
        }
        return home;
    }

    /** Returns the poses to pass through, the goal last; or none if the drill is in every way. */
    List<Pose<Tracker, Probe>> between(Pose<Tracker, Probe> from, Pose<Tracker, Probe> to, double pressMetres) {
        // A probe that has been placed nearer than the usual gap may leave, as long as it comes no nearer still.
        double needed = Math.min(MIN_GAP_METRES, gapMetres(pressed(from, pressMetres)) - 1e-4);
        if (isClear(from, to, pressMetres, needed)) {
            return List.of(to);
        }
        for (double metres : DETOURS_METRES) {
            Pose<Tracker, Probe> out = aside(from, waiting, metres);
            Pose<Tracker, Probe> in = aside(to, waiting, metres);
            if (isClear(from, out, pressMetres, needed)
                    && isClear(out, in, pressMetres, needed)
                    && isClear(in, to, pressMetres, needed)) {
                return List.of(out, in, to);
            }
        }
        return List.of();
    }

    /** Returns a pose on a leg. It turns by way of the planned view, and never winds the cable round the other way. */
    Pose<Tracker, Probe> along(Pose<Tracker, Probe> from, Pose<Tracker, Probe> to, double fraction) {
        return new Pose<>(
                planned.rotation().times(Rotation.exp(turnOf(from).towards(turnOf(to), fraction))),
                from.origin().towards(to.origin(), fraction));
    }

    double radians(Pose<Tracker, Probe> from, Pose<Tracker, Probe> to) {
        return turnOf(from).distanceTo(turnOf(to));
    }

    boolean isClearOfWaitingDrill(Pose<Tracker, Probe> probe) {
        return gapMetres(probe) >= MIN_GAP_METRES;
    }

    /** Returns the least gap, by the tracker, while the drill runs along the screw to its tip. */
    static double gapToPathMetres(Pose<Tracker, Probe> probe, Pose<Tracker, Frame.Screw> bone) {
        return ProbeSpec.DEFAULT.gapOnTheWayMetres(
                DrillSpec.DEFAULT, probe.inverse().times(bone).times(Pose.identity()));
    }

    static Pose<Tracker, Probe> pressed(Pose<Tracker, Probe> pose, double metres) {
        return new Pose<>(pose.rotation(), pose.apply(Vec3.Z.times(metres)));
    }

    private Vec3 turnOf(Pose<Tracker, Probe> pose) {
        return planned.rotation().inverse().times(pose.rotation()).log();
    }

    private boolean isClear(
            Pose<Tracker, Probe> from, Pose<Tracker, Probe> to, double pressMetres, double neededMetres) {
        int steps = 1
                + (int) ((from.origin().distanceTo(to.origin()) + CORNER_METRES * radians(from, to))
                        / CHECKED_EVERY_METRES);
        return IntStream.rangeClosed(1, steps)
                .allMatch(n -> gapMetres(pressed(along(from, to, (double) n / steps), pressMetres)) >= neededMetres);
    }

    private boolean leavesRoom(Pose<Tracker, Probe> probe) {
        return gapMetres(probe) >= MIN_GAP_METRES
                && bothWays(probe, atGoal)
                        .allMatch(drill ->
                                ProbeSpec.DEFAULT.gapOnTheWayMetres(DrillSpec.DEFAULT, drill) >= MIN_GAP_METRES);
    }

    private double gapMetres(Pose<Tracker, Probe> probe) {
        return bothWays(probe, waiting)
                .mapToDouble(drill -> ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, drill))
                .min()
                .orElseThrow();
    }

    private Stream<Pose<Probe, Drill>> bothWays(Pose<Tracker, Probe> probe, Pose<Tracker, Drill> drill) {
        return Stream.of(
                probe.inverse().times(drill),
                gateways.probeAlignment()
                        .forArm(probe)
                        .inverse()
                        .times(gateways.drillAlignment().forArm(drill)));
    }

    /** Slides the probe away from a drill's axis. */
    private static Pose<Tracker, Probe> aside(Pose<Tracker, Probe> probe, Pose<Tracker, Drill> drill, double metres) {
        Vec3 away = probe.origin()
                .minus(drill.origin())
                .across(drill.rotate(Vec3.X))
                .across(probe.rotate(Vec3.Z));
        return new Pose<>(probe.rotation(), probe.origin().plus(away.times(metres / (away.norm() + 1e-9))));
    }
}
