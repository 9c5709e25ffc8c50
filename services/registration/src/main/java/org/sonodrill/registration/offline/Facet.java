package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Vec3;

/**
 * A point of a surface with its unit normal.
 *
 * @param outwards whether the normal is known to point out of the bone
 */
record Facet(Vec3 at, Vec3 normal, boolean outwards) {
    /** Wide enough for points that scatter by a millimetre, and narrow enough for a lamina or a fibula. */
    private static final double RADIUS_METRES = 0.005;

    private static final int MIN_NEIGHBOURS = 6;

    /** Neighbours whose thickness is a greater share of their width are no sheet. */
    private static final double MAX_THICKNESS = 0.7;

    /** Fits planes to an evened cloud, at places that are a step apart. */
    static List<Facet> of(Cloud cloud, double stepMetres, int maxCount) {
        List<Facet> facets = new ArrayList<>();
        // A sparse cloud has too few neighbours within the usual radius.
        for (double radius = RADIUS_METRES; radius < 4 * RADIUS_METRES && facets.size() < 20; radius *= 1.5) {
            facets.clear();
            for (int n = 0; n < Math.min(cloud.count(), 3 * maxCount) && facets.size() < maxCount; n++) {
                Vec3 seed = cloud.at(n);
                if (facets.stream().allMatch(facet -> facet.at.distanceTo(seed) > stepMetres)) {
                    addPlane(within(cloud, seed, radius), cloud.beam(n), facets);
                }
            }
        }
        return facets;
    }

    private static List<Vec3> within(Cloud cloud, Vec3 centre, double radius) {
        List<Vec3> near = new ArrayList<>();
        for (Cloud.Point point : cloud.points()) {
            Vec3 at = point.at();
            if (Math.abs(at.x() - centre.x()) < radius && at.distanceTo(centre) < radius) {
                near.add(at);
            }
        }
        return near;
    }

    private static void addPlane(List<Vec3> near, Vec3 beam, List<Facet> facets) {
        if (near.size() < MIN_NEIGHBOURS) {
            return;
        }
        List<Spread> axes = Spread.of(near);
        if (axes.get(2).deviation() < MAX_THICKNESS * axes.get(1).deviation()) {
            Vec3 normal = axes.get(2).axis();
            Vec3 middle = near.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / near.size());
            facets.add(new Facet(middle, normal.dot(beam) > 0 ? normal.times(-1) : normal, beam.norm() > 0));
        }
    }

    Facet reversed() {
        return new Facet(at, normal.times(-1), outwards);
    }
}
