package org.sonodrill.planning.check;

import java.util.List;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.check.EdgeScore.Facet;
import org.sonodrill.planning.shape.NelderMead;

/**
 * The rigid motion, and the shrinking, that lay a label's surface best on the CT's edges of bone.
 *
 * @param shift of the surface's centre, from the label to the bone
 * @param turn about that centre, as a rotation vector
 * @param swellingMetres how far the label's surface lies outside the edges once it is moved
 * @param score see {@link EdgeScore}
 */
record EdgeFit(Vec3 shift, Vec3 turn, double swellingMetres, double score) {
    /** The CT is read this far either side of the surface: about the thickness of a cortex as a scanner blurs it. */
    static final double PROBE_METRES = 0.001;

    /** The coarse search reads as far either side as its steps are long, so that no edge slips between them. */
    private static final double COARSE_METRES = 0.002;

    private static final int COARSE_FACETS = 250;
    private static final int FINE_FACETS = 2000;
    private static final int ROUNDS = 80;

    /** Tries every shift within reach along each axis, and refines the best. */
    static EdgeFit search(EdgeScore edges, List<Facet> surface, Vec3 reachMetres) {
        double[] probes = edges.probes(thinned(surface, COARSE_FACETS), COARSE_METRES, COARSE_METRES);
        Vec3 steps = reachMetres.times(1 / COARSE_METRES);
        Vec3 best = Vec3.ZERO;
        double highest = edges.of(probes, best);
        for (long z = -Math.round(steps.z()); z <= Math.round(steps.z()); z++) {
            for (long y = -Math.round(steps.y()); y <= Math.round(steps.y()); y++) {
                for (long x = -Math.round(steps.x()); x <= Math.round(steps.x()); x++) {
                    Vec3 shift = new Vec3((double) x, (double) y, (double) z).times(COARSE_METRES);
                    double score = edges.of(probes, shift);
                    if (score > highest) {
                        highest = score;
                        best = shift;
                    }
                }
            }
        }
        return refine(edges, surface, best);
    }

    private static EdgeFit refine(EdgeScore edges, List<Facet> surface, Vec3 shift) {
        Vec3 centre = centreOf(surface);
        List<Facet> few = thinned(surface, FINE_FACETS / 4);
        List<Facet> many = thinned(surface, FINE_FACETS);
        double[] x = {shift.x(), shift.y(), shift.z(), 0, 0, 0, 0};
        x = NelderMead.minimise(at -> -score(edges, few, centre, at), x, simplex(0.001), ROUNDS);
        x = NelderMead.minimise(at -> -score(edges, many, centre, at), x, simplex(0.0004), ROUNDS);
        return new EdgeFit(new Vec3(x[0], x[1], x[2]), new Vec3(x[3], x[4], x[5]), x[6], score(edges, many, centre, x));
    }

    /** A vertebra's surface lies some 30 mm from its centre, so each edge moves it by about as much. */
    private static double[] simplex(double metres) {
        double radians = metres / 0.03;
        return new double[] {metres, metres, metres, radians, radians, radians, metres / 2};
    }

    private static double score(EdgeScore edges, List<Facet> facets, Vec3 centre, double[] x) {
        Rotation turn = Rotation.exp(new Vec3(x[3], x[4], x[5]));
        List<Facet> turned = facets.stream()
                .map(facet ->
                        new Facet(centre.plus(turn.apply(facet.point().minus(centre))), turn.apply(facet.normal())))
                .toList();
        return edges.of(edges.probes(turned, PROBE_METRES + x[6], PROBE_METRES - x[6]), new Vec3(x[0], x[1], x[2]));
    }

    private static Vec3 centreOf(List<Facet> surface) {
        return surface.stream().map(Facet::point).reduce(Vec3.ZERO, Vec3::plus).times(1.0 / surface.size());
    }

    /** The facets come in random order, so the first few are a fair sample. */
    private static List<Facet> thinned(List<Facet> surface, int count) {
        return surface.subList(0, Math.min(count, surface.size()));
    }
}
