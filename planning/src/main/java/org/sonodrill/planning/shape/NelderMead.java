package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;

/** Nelder and Mead's search for a local minimum, which needs no gradient and copes with creases. */
@API(status = INTERNAL)
public final class NelderMead {
    private final ToDoubleFunction<double[]> cost;
    private final List<Vertex> vertices = new ArrayList<>();

    private final class Vertex {
        final double[] at;
        final double value;

        Vertex(double[] at) {
            this.at = at;
            this.value = cost.applyAsDouble(at);
        }

        /** Returns the vertex that lies the given fraction of the way to a point. */
        Vertex towards(double[] point, double fraction) {
            return new Vertex(between(at, point, fraction));
        }
    }

    private NelderMead(ToDoubleFunction<double[]> cost) {
        this.cost = cost;
    }

    /** Returns the best point after that many rounds, from a first simplex with these edges. */
    public static double[] minimise(ToDoubleFunction<double[]> cost, double[] start, double[] edges, int rounds) {
        return new NelderMead(cost).search(start, edges, rounds);
    }

    public static double[] between(double[] from, double[] to, double fraction) {
        double[] point = from.clone();
        for (int n = 0; n < point.length; n++) {
            point[n] += fraction * (to[n] - from[n]);
        }
        return point;
    }

    private double[] search(double[] start, double[] edges, int rounds) {
        vertices.add(new Vertex(start));
        for (int n = 0; n < start.length; n++) {
            double[] corner = start.clone();
            corner[n] += edges[n];
            vertices.add(new Vertex(corner));
        }
        Comparator<Vertex> byValue = Comparator.comparingDouble(vertex -> vertex.value);
        vertices.sort(byValue);
        for (int round = 0; round < rounds; round++) {
            replaceWorst();
            vertices.sort(byValue);
        }
        return vertices.get(0).at;
    }

    private void replaceWorst() {
        int last = vertices.size() - 1;
        double[] centre = new double[last];
        for (Vertex vertex : vertices.subList(0, last)) {
            for (int n = 0; n < last; n++) {
                centre[n] += vertex.at[n] / last;
            }
        }
        Vertex best = vertices.get(0);
        Vertex worst = vertices.get(last);
        Vertex next = worst.towards(centre, 2);
        if (next.value < best.value) {
            Vertex further = worst.towards(centre, 3);
            next = further.value < next.value ? further : next;
        } else if (next.value >= vertices.get(last - 1).value) {
            double toBeat = Math.min(next.value, worst.value);
            next = worst.towards(centre, next.value < worst.value ? 1.5 : 0.5);
            if (next.value >= toBeat) {
                vertices.replaceAll(vertex -> vertex.towards(best.at, 0.5));
                return;
            }
        }
        vertices.set(last, next);
    }
}
