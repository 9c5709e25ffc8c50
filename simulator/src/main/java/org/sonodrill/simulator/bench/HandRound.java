package org.sonodrill.simulator.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;

/** Where a person takes the probe, and when: to each view, a little off, and back. It has no tremor. */
final class HandRound {
    private static final double OFF_METRES = 0.005;
    private static final double OFF_RADIANS = Math.toRadians(5);
    private static final double PRESS_OFF_METRES = 0.0015;
    private static final double HOME_OFF_METRES = 0.003;
    private static final double HOME_OFF_RADIANS = Math.toRadians(3);

    /** The person sees the waiting drill, and where it points. */
    private static final double GAP_METRES = 0.003;

    private static final double METRES_PER_RADIAN = 0.04;
    private static final int TRIES = 200;

    /** The probe bows out on its way, to pass the drill, and then stays for the pause. */
    private record Leg(
            Pose<Patient, Probe> from, Pose<Patient, Probe> to, Vec3 bow, double moveSeconds, double pauseSeconds) {}

    private final Pose<Patient, Probe> planned;
    private final Pose<Patient, Drill> waiting;
    private final SplittableRandom random;
    private final List<Leg> legs = new ArrayList<>();
    private Pose<Patient, Probe> end;

    /** Begins a round that goes nowhere yet. The planned pose is the tracking view, pressed in. */
    HandRound(
            Pose<Patient, Probe> from,
            Pose<Patient, Probe> planned,
            Pose<Patient, Drill> waiting,
            SplittableRandom random) {
        this.planned = planned;
        this.waiting = waiting;
        this.random = random;
        end = from;
    }

    /** Adds a pause near a view, unless the drill is there. */
    void visit(Pose<Patient, Probe> view, double pressMetres) {
        Stream.generate(() ->
                        near(view, OFF_METRES, OFF_RADIANS, pressMetres + random.nextDouble(-1, 1) * PRESS_OFF_METRES))
                .limit(TRIES)
                .filter(pose -> gapMetres(pose, waiting) >= GAP_METRES)
                .findFirst()
                .ifPresent(pose -> goTo(pose, random.nextDouble(0.8, 2.5)));
    }

    /** Draws a place near the tracking view that leaves room for the drill, and looks ever further for one. */
    Pose<Patient, Probe> drawSeat(Pose<Patient, Drill> atGoal) {
        return IntStream.range(0, TRIES)
                .mapToObj(n -> near(planned, HOME_OFF_METRES * (1 + 2.0 * n / TRIES), HOME_OFF_RADIANS, 0))
                .filter(pose -> gapMetres(pose, waiting) >= GAP_METRES && gapMetres(pose, atGoal) >= GAP_METRES)
                .findFirst()
                .orElse(planned);
    }

    /** Adds the way to the holder, and the time that it takes to lock it. */
    void endAt(Pose<Patient, Probe> seat) {
        goTo(seat, random.nextDouble(1, 2));
    }

    double seconds() {
        return legs.stream()
                .mapToDouble(leg -> leg.moveSeconds + leg.pauseSeconds)
                .sum();
    }

    Pose<Patient, Probe> at(double seconds) {
        double left = seconds;
        for (Leg leg : legs) {
            if (left < leg.moveSeconds + leg.pauseSeconds) {
                // The minimum-jerk profile of a reaching hand.
                double t = Math.min(1, left / leg.moveSeconds);
                return along(leg, t * t * t * (10 - 15 * t + 6 * t * t));
            }
            left -= leg.moveSeconds + leg.pauseSeconds;
        }
        return end;
    }

    /** Returns the direction along the skin from the waiting drill's axis to a point. */
    Vec3 awayFromDrill(Vec3 point) {
        return point.minus(waiting.origin())
                .across(waiting.rotate(Vec3.X))
                .across(planned.rotate(Vec3.Z))
                .unit();
    }

    private void goTo(Pose<Patient, Probe> to, double pauseSeconds) {
        Pose<Patient, Probe> from = end;
        double metres = Math.max(
                from.origin().distanceTo(to.origin()),
                METRES_PER_RADIAN * turnOf(from).distanceTo(turnOf(to)));
        double seconds = 0.4 + metres / random.nextDouble(0.030, 0.060);
        Vec3 out = awayFromDrill(from.origin().towards(to.origin(), 0.5));
        List<Leg> ways = DoubleStream.of(0, 0.012, 0.024, 0.036, 0.048)
                .mapToObj(bow -> new Leg(from, to, out.times(bow), seconds, pauseSeconds))
                .toList();
        legs.add(ways.stream()
                .filter(way -> IntStream.range(1, 20).allMatch(n -> gapMetres(along(way, n / 20.0), waiting) > 0))
                .findFirst()
                .orElse(ways.get(ways.size() - 1)));
        end = to;
    }

    private Pose<Patient, Probe> along(Leg leg, double share) {
        return new Pose<>(
                planned.rotation().times(Rotation.exp(turnOf(leg.from).towards(turnOf(leg.to), share))),
                leg.from.origin().towards(leg.to.origin(), share).plus(leg.bow.times(Math.sin(Math.PI * share))));
    }

    private Vec3 turnOf(Pose<Patient, Probe> pose) {
        return planned.rotation().inverse().times(pose.rotation()).log();
    }

    private Pose<Patient, Probe> near(Pose<Patient, Probe> pose, double metres, double radians, double pressMetres) {
        return pose.times(new Pose<Probe, Probe>(
                Rotation.exp(Draws.inBall(random, radians)),
                Draws.inDisc(random, Vec3.Z, metres).plus(Vec3.Z.times(pressMetres))));
    }

    private static double gapMetres(Pose<Patient, Probe> probe, Pose<Patient, Drill> drill) {
        return ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, probe.inverse().times(drill));
    }
}
