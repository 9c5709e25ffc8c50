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
            double distance = stretches.stream().mapToDouble(this::outermost).max().orElseThrow();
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

    private double outermost(Stretch stretch) {
        Vec3 from = stretch.from();
        Vec3 span = stretch.to().minus(from);
        int steps = 1 + (int) (span.norm() / STEP_METRES);
        double[] gradient = new double[3];
        double worst = Double.NEGATIVE_INFINITY;
        for (int n = 0; n <= steps; n++) {
            double t = (double) n / steps;
            double distance =
                    field.sample(from.x() + t * span.x(), from.y() + t * span.y(), from.z() + t * span.z(), gradient);
            worst = Math.max(worst, distance);
        }
        return worst;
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
