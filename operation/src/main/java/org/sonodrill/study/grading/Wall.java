package org.sonodrill.study.grading;

import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Volume;

/**
 * A vertebra's surface near a drill's path. It starts with a fine field in a small box, which is quick, and takes a
 * larger and coarser one only when the surface is too far away to be in that box.
 */
final class Wall {
    private static final double STEP_METRES = 0.00025;
    private static final double WIDEST_MARGIN_METRES = 0.3;
    private static final double OFF_RIDGE_CELLS = 2;
    private static final List<Vec3> AXES =
            List.of(Vec3.X, Vec3.Y, Vec3.Z, Vec3.X.times(-1), Vec3.Y.times(-1), Vec3.Z.times(-1));

    private final Volume labels;
    private final int label;
    private Vec3 low;
    private Vec3 high;
    private double marginMetres = 0.005;
    private double spacingMetres = 0.0003;
    private DistanceField field;

    Wall(Volume labels, int label, List<Stretch> swept, Stretch planned) {
        this.labels = labels;
        this.label = label;
        low = planned.from();
        high = planned.from();
        include(planned);
        swept.forEach(this::include);
        field = field();
    }

    /** Returns the largest signed distance from the surface of any point on the stretches, negative inside. */
    double outermost(List<Stretch> stretches) {
        while (true) {
            double distance = Double.NEGATIVE_INFINITY;
            for (Stretch stretch : stretches) {
                distance = outermost(stretch, distance);
            }
            if (Math.abs(distance) <= marginMetres) {
                return distance;
            }
            if (marginMetres > WIDEST_MARGIN_METRES) {
                return marginMetres;
            }
            marginMetres *= 2;
            spacingMetres *= 1.6;
            field = field();
        }
    }

    private double outermost(Stretch stretch, double soFar) {
        Vec3 from = stretch.from();
        Vec3 span = stretch.to().minus(from);
        int steps = 1 + (int) (span.norm() / STEP_METRES);
        double[] gradient = new double[3];
        double worst = soFar;
        for (int n = 0; n <= steps; n++) {
            double t = (double) n / steps;
            double distance =
                    field.sample(from.x() + t * span.x(), from.y() + t * span.y(), from.z() + t * span.z(), gradient);
            if (distance > worst) {
                boolean deep = distance < -2 * OFF_RIDGE_CELLS * spacingMetres;
                worst = Math.max(worst, deep ? sharpened(from.plus(span.times(t)), distance) : distance);
            }
        }
        return worst;
    }

    /**
     * Undoes the field's rounding of the ridge along a bone's middle. A good plan lies on that ridge, so its wall would
     * read thin and flatter the tight breach. Points just off the ridge know where the surface is: ask them.
     */
    private double sharpened(Vec3 inside, double distance) {
        double nearest = Double.POSITIVE_INFINITY;
        for (Vec3 axis : AXES) {
            Vec3 direction = axis;
            for (int round = 0; round < 2; round++) {
                Vec3 aside = inside.plus(direction.times(OFF_RIDGE_CELLS * spacingMetres));
                Vec3 gradient = field.gradientAt(aside);
                if (gradient.norm() < 0.95) {
                    break;
                }
                Vec3 toSurface =
                        aside.minus(gradient.unit().times(field.at(aside))).minus(inside);
                nearest = Math.min(nearest, toSurface.norm());
                direction = toSurface.unit();
            }
        }
        return nearest < spacingMetres - distance ? Math.min(distance, -nearest) : distance;
    }

    private void include(Stretch stretch) {
        for (Vec3 p : List.of(stretch.from(), stretch.to())) {
            low = new Vec3(Math.min(low.x(), p.x()), Math.min(low.y(), p.y()), Math.min(low.z(), p.z()));
            high = new Vec3(Math.max(high.x(), p.x()), Math.max(high.y(), p.y()), Math.max(high.z(), p.z()));
        }
    }

    private DistanceField field() {
        Vec3 margin = new Vec3(1, 1, 1).times(marginMetres + spacingMetres);
        return DistanceField.of(labels, value -> value == label, low.minus(margin), high.plus(margin), spacingMetres);
    }
}
