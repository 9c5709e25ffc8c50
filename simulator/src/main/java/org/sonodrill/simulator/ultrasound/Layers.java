package org.sonodrill.simulator.ultrasound;

import org.sonodrill.anatomy.Tissue;

/** The tissues along one scan line, from the probe's face down. One instance serves line after line. */
final class Layers {
    static final int CAPACITY = 48;

    private final Tissue[] tissues = new Tissue[CAPACITY];
    private final double[] starts = new double[CAPACITY + 1];
    private final double[] cosines = new double[CAPACITY];
    private int count;

    /** Starts a line with layer 0, the gel. It may have no thickness; it stays alone if it reaches no skin. */
    void restart(double reachMetres) {
        count = 0;
        starts[0] = reachMetres;
        add(Tissue.GEL, 0, 1);
    }

    /** Adds a layer, which runs to the end of the line until another follows. */
    void add(Tissue tissue, double start, double cosine) {
        starts[count + 1] = starts[count];
        tissues[count] = tissue;
        starts[count] = start;
        cosines[count++] = cosine;
    }

    /**
     * Takes a line that was traced from the undeformed skin, and pushes the skin in. The skin keeps its thickness, the
     * soft tissue down to a depth is squeezed evenly, and the bone stays where it is.
     */
    void squeeze(double indentation, double depth) {
        int bone = firstBone();
        double skin = starts[2];
        double floor = Math.max(skin, starts[bone] - indentation);
        for (int layer = 2; layer <= count; layer++) {
            double taken = indentation * Math.min(1, (starts[layer] - skin) / depth);
            starts[layer] = layer < bone
                    ? Math.min(floor, starts[layer] - taken)
                    : Math.max(floor, starts[layer] - indentation);
        }
    }

    int count() {
        return count;
    }

    Tissue tissue(int layer) {
        return tissues[layer];
    }

    double start(int layer) {
        return starts[layer];
    }

    double end(int layer) {
        return starts[layer + 1];
    }

    /** Returns the cosine of incidence on a layer's top. */
    double cosine(int layer) {
        return cosines[layer];
    }

    /** Returns the shallowest layer of bone, or {@link #count} if there is none. */
    int firstBone() {
        int layer = 0;
        while (layer < count && tissues[layer] != Tissue.BONE) {
            layer++;
        }
        return layer;
    }

    int layerAt(double depth) {
        int layer = count - 1;
        while (layer > 0 && starts[layer] > depth) {
            layer--;
        }
        return layer;
    }
}
