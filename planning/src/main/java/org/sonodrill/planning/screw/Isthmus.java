package org.sonodrill.planning.screw;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.shape.Vertebra;

/**
 * The isthmus of a pedicle: the coronal plane between the body and the lamina that cuts the least bone on its side.
 *
 * @param planeMetres how far forward of the vertebra's centre that plane lies, and so negative
 * @param places where a screw might cross it, in the vertebra's own axes, deepest in bone first; none if it is broken
 */
@API(status = API.Status.INTERNAL)
public record Isthmus(double planeMetres, List<Vec3> places) {
    private static final double STEP = 0.001;

    /** No isthmus lies farther behind the body than this many steps. */
    private static final int MAX_STEPS = 12;

    /** S1's pedicle has no waist. A screw passes its lateral recess about this far forward of the body's back wall. */
    private static final double SACRAL_PLANE = 0.005;

    private static final double SACRAL_MAX_OUT = 0.028;
    private static final double SACRAL_MAX_UP = 0.006;
    private static final int PLACES = 60;

    public static Isthmus of(Vertebra vertebra, Side side, int verseLabel) {
        if (verseLabel == Level.S1.verseLabel()) {
            double plane = vertebra.posteriorWallMetres() + SACRAL_PLANE;
            Stream<Vec3> besideCanal = section(side, plane).stream()
                    .filter(place -> Math.abs(place.x()) < SACRAL_MAX_OUT && Math.abs(place.z()) < SACRAL_MAX_UP);
            return new Isthmus(plane, deepest(vertebra, besideCanal));
        }
        double isthmus = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int half = 0; half <= 2 * MAX_STEPS; half++) {
            double plane = vertebra.posteriorWallMetres() - half * STEP / 2;
            // A node on the surface counts as half, so that the area does not jump with the voxels.
            double area = section(side, plane).stream()
                    .mapToDouble(place -> Math.max(0, Math.min(1, 0.5 + depth(vertebra, place) / STEP)))
                    .sum();
            if (area < least) {
                least = area;
                isthmus = plane;
            }
        }
        return new Isthmus(isthmus, deepest(vertebra, section(side, isthmus).stream()));
    }

    private static List<Vec3> deepest(Vertebra vertebra, Stream<Vec3> places) {
        return places.filter(place -> depth(vertebra, place) > 0)
                .sorted(Comparator.comparingDouble(place -> -depth(vertebra, place)))
                .limit(PLACES)
                .toList();
    }

    private static List<Vec3> section(Side side, double plane) {
        List<Vec3> places = new ArrayList<>();
        for (int out = 4; out <= 35; out++) {
            for (int up = -25; up <= 25; up++) {
                places.add(new Vec3(side.sign() * out * STEP, plane, up * STEP));
            }
        }
        return places;
    }

    private static double depth(Vertebra vertebra, Vec3 place) {
        return -vertebra.field().at(vertebra.pointAt(place.x(), place.y(), place.z()));
    }
}
