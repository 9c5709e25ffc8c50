package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.shape.Lengths;

/**
 * How the heads of one side line up.
 *
 * @param lengthMm through the heads' centres, from the first to the last
 */
public record Rod(String side, double lengthMm, List<Head> heads) {
    /**
     * A head's offset from the straight line through the heads above and below it; 0 for the rod's ends.
     *
     * @param lateralOffsetMm positive away from the midline. A rod is not bent this way, so the head must tilt
     * @param posteriorOffsetMm negative in a lordosis, which the rod is bent to follow
     */
    public record Head(String name, double lateralOffsetMm, double posteriorOffsetMm) {}

    /** Returns a rod for each side that has two screws or more. */
    public static List<Rod> through(Collection<Screw> construct) {
        return Arrays.stream(Side.values())
                .map(side -> construct.stream()
                        .filter(screw -> screw.pedicle().side() == side)
                        .sorted(Comparator.comparing(Screw::pedicle))
                        .toList())
                .filter(row -> row.size() > 1)
                .map(Rod::of)
                .toList();
    }

    /** Returns the patient's right, at right angles to a stretch of rod. */
    static Vec3 rightOf(Vec3 above, Vec3 below) {
        return Vec3.X.across(above.minus(below).unit()).unit();
    }

    private static Rod of(List<Screw> row) {
        Side side = row.get(0).pedicle().side();
        List<Head> heads = new ArrayList<>();
        double length = 0;
        for (int n = 0; n < row.size(); n++) {
            Vec3 above = row.get(Math.max(0, n - 1)).headCentre();
            Vec3 below = row.get(Math.min(row.size() - 1, n + 1)).headCentre();
            Vec3 up = above.minus(below).unit();
            Vec3 right = rightOf(above, below);
            Vec3 offset = row.get(n).headCentre().minus(below);
            heads.add(new Head(
                    row.get(n).pedicle().name(),
                    Lengths.rounded(side.sign() * offset.dot(right)),
                    Lengths.rounded(offset.dot(right.cross(up)))));
            length += above.distanceTo(row.get(n).headCentre());
        }
        return new Rod(side.toString(), Lengths.rounded(length), heads);
    }
}
