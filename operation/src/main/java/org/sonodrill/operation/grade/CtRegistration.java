package org.sonodrill.operation.grade;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.grade.Template.Match;
import org.sonodrill.operation.grade.Template.Scan;
import org.sonodrill.planning.shape.Vertebra;

/**
 * Lays a post-operative CT rigidly on the plan's, by the target vertebra alone. A CT that was made up round the labels
 * serves as well as a picture of their shape.
 *
 * @param correlation of the two scans in and round the vertebra
 * @param onEdgeShare of the label's surface, the share that has an edge of the scan within 0.8 mm
 * @param rivalOnEdgeShare the same at the best other place, such as the next level; 0 if there is none
 */
record CtRegistration(
        Pose<Patient, Scan> patientFromScan, double correlation, double onEdgeShare, double rivalOnEdgeShare) {
    private static final double AROUND_METRES = 0.0025;

    /** Lying prone or supine tilts a vertebra by less than this, and the half step that the search reaches beyond. */
    private static final double USUAL_TILT_RADIANS = Math.toRadians(20);

    private static final double MIN_CORRELATION = 0.5;
    private static final double MIN_ON_EDGE_SHARE = 0.72;
    private static final double ON_EDGE_METRES = 0.0008;

    /** Of the surface, this much more must lie on edges at the best place than at the next best. */
    private static final double MIN_LEAD = 0.1;

    private static final double SOLID_HU = 200;
    private static final double SOLID_EDGE_METRES = 0.002;
    private static final double ELSEWHERE_METRES = 0.010;
    private static final double BLOOM_METRES = 0.0025;

    static CtRegistration of(Target target, Volume scan) throws NotGradedException {
        var search = new CoarseSearch(target, scan);
        CtRegistration found = refine(target, scan, search.find(USUAL_TILT_RADIANS));
        if (found.fault(target).isPresent()) {
            // A phantom may lie in the scanner in any way.
            found = refine(target, scan, search.find(Math.PI));
        }
        Optional<String> fault = found.fault(target);
        if (fault.isPresent()) {
            throw new NotGradedException(fault.get());
        }
        return found;
    }

    private static CtRegistration refine(Target target, Volume scan, List<Match> starts) throws NotGradedException {
        if (starts.isEmpty()) {
            throw new NotGradedException("the scan shows no bone like "
                    + target.plan().level() + ". Give a CT of this patient or phantom, in Hounsfield units");
        }
        CtRegistration asScanned = refine(target, target.plan().ct()::interpolate, scan, starts);
        if (!target.plan().ctGenerated()) {
            return asScanned;
        }
        // A printed or cast bone has no cortex.
        CtRegistration asSolid = refine(
                target,
                point -> SOLID_HU
                        * Math.max(0, Math.min(1, 0.5 - target.distance().at(point) / SOLID_EDGE_METRES)),
                scan,
                starts);
        return asSolid.correlation > asScanned.correlation ? asSolid : asScanned;
    }

    private static CtRegistration refine(
            Target target, ToDoubleFunction<Vec3> expectedHu, Volume scan, List<Match> starts) {
        ToDoubleFunction<Vec3> expected = point -> Template.boniness(expectedHu.applyAsDouble(point));
        ToDoubleFunction<Vec3> shown =
                point -> scan.grid().contains(point) ? Template.boniness(scan.interpolate(point)) : Double.NaN;
        List<Vec3> sparse = target.strew(1500, -1, AROUND_METRES);
        List<Match> matches = starts.stream()
                .map(Match::scanFromPatient)
                .map(start -> untouched(target, sparse, expected, scan, start).refine(shown, start, 0.0015, 120))
                .toList();
        // The next level may correlate nearly as well as a target full of metal, but its edges lie elsewhere.
        List<CtRegistration> places =
                Match.distinct(matches, target.centre(), ELSEWHERE_METRES, 2 * Math.PI, matches.size()).stream()
                        .map(match -> of(target, scan, match, 0))
                        .sorted(Comparator.comparingDouble(place -> -place.onEdgeShare))
                        .toList();
        Pose<Scan, Patient> best = places.get(0).patientFromScan.inverse();
        Template dense = untouched(target, target.strew(8000, -2 * AROUND_METRES, AROUND_METRES), expected, scan, best);
        return of(
                target,
                scan,
                dense.refine(shown, best, 0.0004, 130),
                places.size() > 1 ? places.get(1).onEdgeShare : 0);
    }

    private static CtRegistration of(Target target, Volume scan, Match match, double rivalOnEdgeShare) {
        Pose<Patient, Scan> patientFromScan = match.scanFromPatient().inverse();
        return new CtRegistration(
                patientFromScan,
                match.correlation(),
                onEdgeShare(target, Lattices.moved(scan, patientFromScan)),
                rivalOnEdgeShare);
    }

    /** Returns a template of those points that the operation has left as they were, if a pose is about right. */
    private static Template untouched(
            Target target, List<Vec3> points, ToDoubleFunction<Vec3> expected, Volume scan, Pose<Scan, Patient> pose) {
        Volume roughly = Lattices.moved(scan, pose.inverse());
        return new Template(
                points.stream()
                        .filter(point -> !isNearImplantOrHole(target, roughly, point))
                        .toList(),
                expected,
                target.centre());
    }

    private static boolean isNearImplantOrHole(Target target, Volume scan, Vec3 point) {
        return Stream.of(Vec3.X, Vec3.Y, Vec3.Z)
                .flatMap(axis -> Stream.of(axis.times(BLOOM_METRES), axis.times(-BLOOM_METRES)))
                .map(point::plus)
                .anyMatch(near -> switch (Filling.of(scan.interpolate(near))) {
                    case METAL -> true;
                    case AIR -> target.distance().at(near) < -ON_EDGE_METRES;
                    case FLUID -> false;
                });
    }

    /** A label may be too large or too small all over, which says nothing against the pose. */
    private static double onEdgeShare(Target target, Volume scan) {
        double[] offsets = target.surface().stream()
                .limit(1000)
                .filter(point -> scan.grid().contains(point) && !isNearImplantOrHole(target, scan, point))
                .mapToDouble(point -> Edge.near(scan::interpolate, point, Vertebra.normalAt(target.distance(), point))
                        .map(edge -> edge.point().minus(point).dot(edge.normal()))
                        .orElse(Double.NaN))
                .toArray();
        double usual = Lattices.median(Arrays.stream(offsets).filter(Double::isFinite));
        return Arrays.stream(offsets)
                .map(offset -> Math.abs(offset - usual) < ON_EDGE_METRES ? 1 : 0)
                .average()
                .orElse(0);
    }

    private Optional<String> fault(Target target) {
        Level level = target.plan().level();
        if (correlation < MIN_CORRELATION || onEdgeShare < MIN_ON_EDGE_SHARE) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "the scan cannot be registered: where %s fits best, the two CTs correlate by %.2f (at least %.2f is"
                            + " needed), and %.0f %% of its surface lies on an edge (%.0f %%). Give a CT of this"
                            + " patient or phantom that shows all of %s",
                    level,
                    correlation,
                    MIN_CORRELATION,
                    100 * onEdgeShare,
                    100 * MIN_ON_EDGE_SHARE,
                    level));
        }
        if (onEdgeShare < rivalOnEdgeShare + MIN_LEAD) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "the scan cannot be registered: %s fits two places nearly alike, with %.0f and %.0f %% of its"
                            + " surface on an edge. Crop the scan to that vertebra",
                    level,
                    100 * onEdgeShare,
                    100 * rivalOnEdgeShare));
        }
        return Optional.empty();
    }
}
