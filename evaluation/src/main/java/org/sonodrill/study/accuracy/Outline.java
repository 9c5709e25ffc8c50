package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.v1.BoneSurface;

/** Points on the bone in one image, in metres across it and down it. */
record Outline(List<Point> points) {
    record Point(double across, double down) {}

    /** Returns the points of a surface that lie in the slice at an elevation. */
    static Outline of(BoneSurface surface, double elevationMetres) {
        List<Point> points = new ArrayList<>();
        for (int n = 0; n < surface.getConfidencesCount(); n++) {
            if (Math.abs(surface.getPointsM(3 * n + 1) - elevationMetres) < 1e-6) {
                points.add(new Point(surface.getPointsM(3 * n), surface.getPointsM(3 * n + 2)));
            }
        }
        return new Outline(points);
    }

    /** Returns each point's distance in millimetres from the other outline's nearest; infinite if that has none. */
    double[] millimetresTo(Outline other) {
        double[] distances = new double[points.size()];
        for (int n = 0; n < distances.length; n++) {
            double least = Double.POSITIVE_INFINITY;
            for (Point point : other.points) {
                double across = point.across - points.get(n).across;
                double down = point.down - points.get(n).down;
                least = Math.min(least, across * across + down * down);
            }
            distances[n] = 1000 * Math.sqrt(least);
        }
        return distances;
    }
}
