package org.sonodrill.imaging;

import java.awt.geom.Line2D;
import java.awt.geom.Point2D;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.sonodrill.geometry.Vec3;

/** The outline of some labels on a cut, by marching squares. */
public final class Contour {
    private static final int[] CORNER_I = {0, 1, 1, 0};
    private static final int[] CORNER_J = {0, 0, 1, 1};

    private Contour() {}

    /**
     * Returns the 0.5 iso-line in the cut's pixels, as segments in no order.
     *
     * @param toLabels takes the cut's points to the labels' frame
     */
    public static List<Line2D> of(
            Cut cut, int cellPixels, Volume labels, IntPredicate chosen, UnaryOperator<Vec3> toLabels) {
        Volume mask = new Volume(labels.grid(), offset -> chosen.test((int) labels.at(offset)) ? 1 : 0);
        double[][] levels = new double[cut.widthPixels() / cellPixels + 1][cut.heightPixels() / cellPixels + 1];
        List<Line2D> segments = new ArrayList<>();
        for (int i = 0; i < levels.length; i++) {
            for (int j = 0; j < levels[i].length; j++) {
                Vec3 point = toLabels.apply(cut.pointAt(i * cellPixels, j * cellPixels));
                levels[i][j] = labels.grid().contains(point) ? mask.interpolate(point) - 0.5 : -0.5;
                if (i > 0 && j > 0) {
                    crossCell(levels, i - 1, j - 1, cellPixels, segments);
                }
            }
        }
        return segments;
    }

    private static void crossCell(double[][] levels, int i, int j, int cellPixels, List<Line2D> segments) {
        Point2D open = null;
        for (int from = 0; from < 4; from++) {
            int to = (from + 1) % 4;
            double here = levels[i + CORNER_I[from]][j + CORNER_J[from]];
            double there = levels[i + CORNER_I[to]][j + CORNER_J[to]];
            if ((here > 0) == (there > 0)) {
                continue;
            }
            double share = here / (here - there);
            var crossing = new Point2D.Double(
                    cellPixels * (i + CORNER_I[from] + share * (CORNER_I[to] - CORNER_I[from])),
                    cellPixels * (j + CORNER_J[from] + share * (CORNER_J[to] - CORNER_J[from])));
            if (open == null) {
                open = crossing;
            } else {
                segments.add(new Line2D.Double(open, crossing));
                open = null;
            }
        }
    }
}
