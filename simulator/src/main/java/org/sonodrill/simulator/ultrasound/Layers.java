package org.sonodrill.simulator.ultrasound;

import org.sonodrill.anatomy.Tissue;

/** The tissues along one scan line, from the probe's face down. One instance serves line after line. */
final class Layers {
    /** The widest gap between the probe's face and the skin that holds any gel. */
    static final double GEL_REACH_METRES = 0.014;

    static final int CAPACITY = 48;

    private static final double STEP_METRES = 0.0005;

    /** Places a boundary to within 8 µm. */
    private static final int BISECTIONS = 6;

    /** Nothing behind this much bone rises above black. */
    private static final double OPAQUE_BONE_METRES = 0.005;

    private final Tissue[] tissues = new Tissue[CAPACITY];
    private final double[] starts = new double[CAPACITY + 1];
    private final double[] cosines = new double[CAPACITY];
    private int count;

    /** Follows a ray to a depth. Layer 0 is the gel, perhaps of no thickness; it is alone if it reaches no skin. */
    void trace(TissueMap map, Ray ray, double reachMetres) {
        count = 0;
        add(Tissue.GEL, 0, 1);
        boolean touching = map.tissueAt(ray, 0) != Tissue.AIR;
        double skin = touching ? 0 : endOf(Tissue.AIR, map, ray, 0, GEL_REACH_METRES);
        if (skin < GEL_REACH_METRES) {
            // A probe that is pressed in carries the skin before it, flat against its face.
            double cosine = touching ? 1 : map.incidenceAt(ray, skin, Tissue.AIR, Tissue.SKIN);
            add(Tissue.SKIN, skin, cosine);
            double depth = skin + Tissue.SKIN_THICKNESS_METRES;
            add(map.tissueAt(ray, depth), depth, cosine);
            traceBody(map, ray, reachMetres);
        }
        starts[count] = reachMetres;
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

    private void traceBody(TissueMap map, Ray ray, double reach) {
        double boneLeft = OPAQUE_BONE_METRES;
        while (count < CAPACITY && tissues[count - 1] != Tissue.AIR) {
            Tissue tissue = tissues[count - 1];
            double start = starts[count - 1];
            double limit = tissue == Tissue.BONE ? Math.min(reach, start + boneLeft) : reach;
            double end = endOf(tissue, map, ray, start, limit);
            if (end >= limit) {
                return;
            }
            boneLeft -= tissue == Tissue.BONE ? end - start : 0;
            Tissue next = map.tissueAt(ray, end);
            add(next, end, map.incidenceAt(ray, end, tissue, next));
        }
    }

    /** Returns the first depth that lies in another tissue, or the limit. */
    private static double endOf(Tissue tissue, TissueMap map, Ray ray, double from, double limit) {
        double inside = from;
        while (inside < limit) {
            double clearance = map.clearanceAt(ray, inside);
            if (clearance > 0) {
                inside += clearance;
                continue;
            }
            double beyond = inside + STEP_METRES;
            if (map.tissueAt(ray, beyond) != tissue) {
                for (int n = 0; n < BISECTIONS; n++) {
                    double middle = (inside + beyond) / 2;
                    if (map.tissueAt(ray, middle) == tissue) {
                        inside = middle;
                    } else {
                        beyond = middle;
                    }
                }
                return Math.min(beyond, limit);
            }
            inside = beyond;
        }
        return limit;
    }

    private void add(Tissue tissue, double start, double cosine) {
        tissues[count] = tissue;
        starts[count] = start;
        cosines[count++] = cosine;
    }
}
