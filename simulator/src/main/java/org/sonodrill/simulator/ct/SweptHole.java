package org.sonodrill.simulator.ct;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** All that a bit has swept: at each depth, the convex hull of its sections there. */
final class SweptHole {
    private static final int SIDES = 32;
    private static final double STATION_METRES = 0.0001;

    /** The length of a point of 118°, for each metre of radius. */
    private static final double POINT_PER_RADIUS = 0.6;

    /** A pose this close to the last one that was cut adds nothing. */
    private static final double SAME_METRES = 0.00003;

    private static final double[] COS = sides(Math::cos);
    private static final double[] SIN = sides(Math::sin);

    private final Pose<Drill, Patient> deepestFromPatient;
    private final double lengthMetres;

    /** For each station back from the deepest tip, how far the section reaches towards each side. */
    private final double[][] reaches;

    private double widestMetres;

    /** The hole ends a length behind the deepest pose's tip. */
    SweptHole(Pose<Patient, Drill> deepest, List<Pose<Patient, Drill>> path, double lengthMetres, double radiusMetres) {
        deepestFromPatient = deepest.inverse();
        this.lengthMetres = lengthMetres;
        reaches = new double[(int) (lengthMetres / STATION_METRES) + 2][SIDES];
        Arrays.stream(reaches).forEach(station -> Arrays.fill(station, -1));
        Pose<Drill, Drill> last = Pose.identity();
        cut(last, radiusMetres);
        for (Pose<Patient, Drill> pose : path) {
            Pose<Drill, Drill> bit = deepestFromPatient.times(pose);
            double moved = bit.origin().distanceTo(last.origin())
                    + lengthMetres * bit.rotation().angleTo(last.rotation());
            if (moved > SAME_METRES) {
                cut(bit, radiusMetres);
                last = bit;
            }
        }
    }

    private static double[] sides(DoubleUnaryOperator function) {
        return IntStream.range(0, SIDES)
                .mapToDouble(side -> function.applyAsDouble(2 * Math.PI * side / SIDES))
                .toArray();
    }

    private void cut(Pose<Drill, Drill> bit, double radiusMetres) {
        Vec3 tip = bit.origin();
        Vec3 along = bit.rotate(Vec3.X);
        for (int station = Math.max(0, (int) Math.ceil(-tip.x() / STATION_METRES));
                station < reaches.length;
                station++) {
            double behind = (tip.x() + station * STATION_METRES) / along.x();
            Vec3 centre = tip.minus(along.times(behind));
            double radius = Math.min(radiusMetres, behind / POINT_PER_RADIUS);
            widestMetres = Math.max(widestMetres, Math.abs(centre.y()) + Math.abs(centre.z()) + radius);
            for (int side = 0; side < SIDES; side++) {
                reaches[station][side] =
                        Math.max(reaches[station][side], centre.y() * COS[side] + centre.z() * SIN[side] + radius);
            }
        }
    }

    /** Says whether the hole surely stays further than a distance from a point. */
    boolean isClearOf(Vec3 point, double metres) {
        Vec3 at = deepestFromPatient.apply(point);
        return at.x() > metres
                || at.x() < -lengthMetres - metres
                || Math.max(Math.abs(at.y()), Math.abs(at.z())) > widestMetres + metres;
    }

    boolean contains(Vec3 point) {
        Vec3 at = deepestFromPatient.apply(point);
        if (at.x() > 0 || at.x() < -lengthMetres) {
            return false;
        }
        double[] reach = reaches[(int) (0.5 - at.x() / STATION_METRES)];
        for (int side = 0; side < SIDES; side++) {
            if (at.y() * COS[side] + at.z() * SIN[side] > reach[side]) {
                return false;
            }
        }
        return true;
    }
}
