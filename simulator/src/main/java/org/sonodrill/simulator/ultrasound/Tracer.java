package org.sonodrill.simulator.ultrasound;

import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;

/** Follows rays through a tissue map and finds the boundaries that they cross. Depths inside it are in cells. */
final class Tracer {
    /** The widest gap between the probe's face and the skin that holds any gel. */
    static final double GEL_REACH_METRES = 0.014;

    private static final float STEP = cells(0.00075);

    /** Places bone and skin to within 12 µm. */
    private static final int BISECTIONS = 5;

    /** Nothing behind this much bone rises above black. */
    private static final float OPAQUE_BONE = cells(0.005);

    /** The tissue takes up a probe's indentation evenly, from under the skin to this far below it. */
    private static final double SQUEEZED_METRES = 0.035;

    /** No skin is looked for further behind the probe's face. */
    private static final float DEEPEST_INDENTATION = cells(0.015);

    private final TissueMap map;
    private final SoftTissue soft;
    private Vertebrae vertebrae;

    // The ray, on the map's lattice.
    private float i;
    private float j;
    private float k;
    private float di;
    private float dj;
    private float dk;

    /** How far the walk has come, and the tissue there. */
    private float depth;

    private Tissue tissue = Tissue.AIR;

    Tracer(TissueMap map, SoftTissue soft) {
        this.map = map;
        this.soft = soft;
        vertebrae = map.vertebrae();
    }

    void turnTarget(Pose<Patient, Patient> spineFromTarget) {
        vertebrae = map.vertebrae().turned(spineFromTarget);
    }

    /** Says where the rays must stay. */
    Box box() {
        return map.box();
    }

    /** Overwrites the layers with those along a ray, down to a depth. */
    void trace(Ray ray, double reachMetres, Layers layers) {
        i = map.cellI(ray.z);
        j = map.cellJ(ray.x);
        k = map.cellK(ray.y);
        di = (float) ray.direction().z();
        dj = (float) ray.direction().x();
        dk = (float) ray.direction().y();
        moveTo(0);
        boolean touching = tissue != Tissue.AIR;
        double indentationMetres = touching && soft.compressible() ? metres(startAtSkin()) : 0;
        layers.restart(reachMetres + indentationMetres);
        float skin = touching ? 0 : walkToBoundary(cells(GEL_REACH_METRES));
        if (skin < cells(GEL_REACH_METRES)) {
            // A probe that is pressed in carries the skin before it, flat against its face.
            double cosine = touching ? 1 : incidenceAt(skin, ray, Tissue.AIR);
            layers.add(Tissue.SKIN, metres(skin), cosine);
            moveTo(skin + cells(soft.skinMetres()));
            layers.add(tissue, metres(depth), cosine);
            traceBody(ray, cells(reachMetres + indentationMetres), layers);
        }
        if (indentationMetres > 0) {
            layers.squeeze(indentationMetres, SQUEEZED_METRES);
        }
    }

    /** Moves the ray's start back to where the skin lay before the probe pressed it in, and returns how far that is. */
    private float startAtSkin() {
        // The walk must stay in the map, which is sure to reach only 6 cells beside the probe.
        float room = Math.min(i - 3, 4 / Math.max(Math.abs(dj), Math.abs(dk)));
        float limit = Math.min(DEEPEST_INDENTATION, room);
        reverse();
        float back = 0;
        while (tissue != Tissue.AIR && back < limit) {
            back = walkToBoundary(limit);
        }
        back = Math.min(back, limit);
        i += back * di;
        j += back * dj;
        k += back * dk;
        reverse();
        return back;
    }

    private void reverse() {
        di = -di;
        dj = -dj;
        dk = -dk;
    }

    private void traceBody(Ray ray, float reach, Layers layers) {
        float boneLeft = OPAQUE_BONE;
        float start = depth;
        while (layers.count() < Layers.CAPACITY && tissue != Tissue.AIR) {
            Tissue above = tissue;
            float limit = above == Tissue.BONE ? Math.min(reach, start + boneLeft) : reach;
            float end = walkToBoundary(limit);
            if (end >= limit) {
                return;
            }
            boneLeft -= above == Tissue.BONE ? end - start : 0;
            layers.add(tissue, metres(end), incidenceAt(end, ray, above));
            start = end;
        }
    }

    /** Walks just into the next tissue and returns the boundary's depth; the limit or more if there is none before. */
    private float walkToBoundary(float limit) {
        Tissue left = tissue;
        float inside = depth;
        while (inside < limit) {
            int clearance = map.clearanceAt(i + inside * di, j + inside * dj, k + inside * dk);
            if (clearance > 0) {
                inside += clearance;
                continue;
            }
            moveTo(inside + STEP);
            if (tissue != left) {
                boolean hard = TissueMap.isHard(left) || TissueMap.isHard(tissue);
                return hard ? bisect(inside, left) : interpolate(inside);
            }
            inside = depth;
        }
        return limit;
    }

    private float bisect(float from, Tissue left) {
        float inside = from;
        for (int n = 0; n < BISECTIONS; n++) {
            float middle = (inside + depth) / 2;
            Tissue found = tissueAt(middle);
            if (found == left) {
                inside = middle;
            } else {
                depth = middle;
                tissue = found;
            }
        }
        return (inside + depth) / 2;
    }

    private float interpolate(float inside) {
        float before = Math.abs(map.leannessAt(i + inside * di, j + inside * dj, k + inside * dk));
        float after = Math.abs(map.leannessAt(i + depth * di, j + depth * dj, k + depth * dk));
        return Field.mix(inside, depth, before / (before + after + Float.MIN_NORMAL));
    }

    private void moveTo(float cells) {
        depth = cells;
        tissue = tissueAt(cells);
    }

    private Tissue tissueAt(float at) {
        return map.tissueAt(i + at * di, j + at * dj, k + at * dk, vertebrae);
    }

    private double incidenceAt(float at, Ray ray, Tissue above) {
        return map.incidenceAt(i + at * di, j + at * dj, k + at * dk, ray, above, tissue);
    }

    private static float cells(double metres) {
        return (float) (metres / TissueMap.CELL_METRES);
    }

    private static double metres(float cells) {
        return cells * TissueMap.CELL_METRES;
    }
}
