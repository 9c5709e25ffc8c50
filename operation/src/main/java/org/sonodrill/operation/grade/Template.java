package org.sonodrill.operation.grade;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.shape.NelderMead;

/** How bony the plan's CT is at some points in and round the target, to be correlated with another scan. */
final class Template {
    /** Density counts for ever less above this, so that neither a dense cortex nor metal outweighs the shape. */
    private static final double HALF_BONE_HU = 400;

    private static final double MIN_SHARE_SEEN = 0.4;
    private static final double LEVER_METRES = 0.03;

    /** The scanner's own RAS coordinates in the post-operative CT. */
    interface Scan extends Frame {}

    /** A pose, and the template's correlation with the scan there. */
    record Match(Pose<Scan, Patient> scanFromPatient, double correlation) {
        /** Returns the best matches, less those whose centres are within a distance and an angle of a better one. */
        static List<Match> distinct(List<Match> matches, Vec3 centre, double metres, double radians, int count) {
            List<Match> kept = new ArrayList<>();
            for (Match match : matches.stream()
                    .sorted(Comparator.comparingDouble(one -> -one.correlation))
                    .toList()) {
                Pose<Scan, Patient> pose = match.scanFromPatient;
                if (kept.size() < count
                        && kept.stream()
                                .map(Match::scanFromPatient)
                                .noneMatch(better -> better.apply(centre).distanceTo(pose.apply(centre)) < metres
                                        && better.rotation().angleTo(pose.rotation()) < radians)) {
                    kept.add(match);
                }
            }
            return kept;
        }
    }

    final List<Vec3> points;
    final double[] values;
    final Vec3 centre;

    Template(List<Vec3> points, ToDoubleFunction<Vec3> boniness, Vec3 centre) {
        this.points = points;
        this.centre = centre;
        values = points.stream().mapToDouble(boniness).toArray();
    }

    /** Returns 0 to 1. Soft tissue is all alike, as it has moved since the plan's CT, or was only made up. */
    static double boniness(double hounsfield) {
        return hounsfield > 0 ? hounsfield / (hounsfield + HALF_BONE_HU) : 0;
    }

    /** Returns Pearson's correlation from the sums of n pairs (a, b), or 0 if either is constant. */
    static double pearson(int n, double a, double b, double aa, double bb, double ab) {
        double spreads = (n * aa - a * a) * (n * bb - b * b);
        return spreads > 1e-6 ? (n * ab - a * b) / Math.sqrt(spreads) : 0;
    }

    /** Climbs to the nearest peak. The scan gives NaN where it shows nothing. */
    Match refine(ToDoubleFunction<Vec3> scan, Pose<Scan, Patient> start, double stepMetres, int rounds) {
        double radians = stepMetres / LEVER_METRES;
        double[] best = NelderMead.minimise(
                x -> -correlation(scan, moved(start, x)),
                new double[6],
                new double[] {stepMetres, stepMetres, stepMetres, radians, radians, radians},
                rounds);
        return new Match(moved(start, best), correlation(scan, moved(start, best)));
    }

    private Pose<Scan, Patient> moved(Pose<Scan, Patient> start, double[] x) {
        Rotation turn = Rotation.exp(new Vec3(x[3], x[4], x[5]));
        return start.times(new Pose<Patient, Patient>(
                turn, centre.minus(turn.apply(centre)).plus(new Vec3(x[0], x[1], x[2]))));
    }

    private double correlation(ToDoubleFunction<Vec3> scan, Pose<Scan, Patient> scanFromPatient) {
        int seen = 0;
        double a = 0;
        double b = 0;
        double aa = 0;
        double bb = 0;
        double ab = 0;
        for (int n = 0; n < values.length; n++) {
            double shown = scan.applyAsDouble(scanFromPatient.apply(points.get(n)));
            if (!Double.isNaN(shown)) {
                seen++;
                a += values[n];
                b += shown;
                aa += values[n] * values[n];
                bb += shown * shown;
                ab += values[n] * shown;
            }
        }
        return seen < MIN_SHARE_SEEN * values.length ? 0 : pearson(seen, a, b, aa, bb, ab);
    }
}
