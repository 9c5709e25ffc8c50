package org.sonodrill.planning.check;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.planning.check.EdgeScore.Facet;
import org.sonodrill.planning.shape.Vertebra;

/**
 * One of the four walls about a screw, from 8 mm past its entry to the body.
 *
 * @param beyondMetres how far the label's surface lies outside the CT's edge there; 0 if the CT shows none inside it
 */
record PedicleWall(String name, double beyondMetres) {
    /** Farther from the axis than this, a wall is no limit to the drill. */
    private static final double REACH = 0.009;

    private static final double SEARCH = 0.004;
    private static final double STEP = 0.00025;

    /** A step of some 35 HU. */
    private static final double MIN_EDGE_SCORE = 0.25;

    /** Some 15 mm² of surface. A smaller patch is mostly noise. */
    private static final int MIN_FACETS = 20;

    static List<PedicleWall> around(
            ScrewAxis screw, Vertebra vertebra, Side side, EdgeScore edges, List<Facet> surface) {
        List<Facet> pedicle = surface.stream()
                .filter(facet -> {
                    Vec3 offset = facet.point().minus(screw.entry());
                    return offset.dot(screw.direction()) > EntryZone.LENGTH_METRES
                            && offset.across(screw.direction()).norm() < REACH
                            && vertebra.local(facet.point()).y() < vertebra.posteriorWallMetres() + SEARCH;
                })
                .toList();
        Vec3 lateral =
                vertebra.right().times(side.sign()).across(screw.direction()).unit();
        Vec3 cranial = vertebra.up().across(screw.direction()).unit();
        return List.of(
                of("medial", lateral.times(-1), pedicle, edges),
                of("lateral", lateral, pedicle, edges),
                of("cranial", cranial, pedicle, edges),
                of("caudal", cranial.times(-1), pedicle, edges));
    }

    private static PedicleWall of(String name, Vec3 outward, List<Facet> pedicle, EdgeScore edges) {
        List<Facet> wall = pedicle.stream()
                .filter(facet -> facet.normal().dot(outward) > Math.sqrt(0.5))
                .toList();
        if (wall.size() < MIN_FACETS) {
            return new PedicleWall(name, 0);
        }
        DoubleUnaryOperator scoreAt = depth ->
                edges.of(edges.probes(wall, EdgeFit.PROBE_METRES + depth, EdgeFit.PROBE_METRES - depth), Vec3.ZERO);
        // The first edge from outside is the cortex. A deeper one may be the inner face of the opposite wall.
        double score = scoreAt.applyAsDouble(0);
        for (int n = 0; n * STEP < SEARCH; n++) {
            double deeper = scoreAt.applyAsDouble((n + 1) * STEP);
            if (score >= MIN_EDGE_SCORE && deeper <= score) {
                return new PedicleWall(name, n * STEP);
            }
            score = deeper;
        }
        return new PedicleWall(name, score >= MIN_EDGE_SCORE ? SEARCH : 0);
    }
}
