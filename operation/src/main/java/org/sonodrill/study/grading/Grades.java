package org.sonodrill.study.grading;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.planning.Case;

/**
 * How well one operation went, from the ground truth. The three errors are those of the final pose.
 *
 * @param grade null, like the breach, if the tip never got 8 mm past the entry
 * @param breachMetres how far the drill stood out of the vertebra at worst; negative where a wall was left
 * @param tightBreachMetres the breach of a pedicle with 0.5 mm to spare; null if the tip never got 12 mm past the entry
 * @param breakthrough whether the tip ever passed the plane of the planned tip
 * @param drilled the final tip, and the point on its axis nearest the planned entry; null if it never passed the entry
 * @param depthErrorMetres negative when the tip is short of the planned one
 * @param iou intersection over union of the planned and the drilled hole
 */
public record Grades(
        @Nullable Grade grade,
        @Nullable Double breachMetres,
        @Nullable Double tightBreachMetres,
        boolean breakthrough,
        @Nullable ScrewAxis drilled,
        double lateralErrorMetres,
        double depthErrorMetres,
        double angleErrorRadians,
        double iou) {
    /** Returns the breach of the planned screw, if it follows all that the drill has swept; null like the drill's. */
    public @Nullable Double screwBreachMetres(Case plan) {
        return breachMetres == null
                ? null
                : breachMetres + (plan.screwDiameterMetres() - plan.drillDiameterMetres()) / 2;
    }
}
