package org.sonodrill.registration;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;

/** The bone as a very wide probe at the planned pose would see it: the depth at which each scan line first meets it. */
final class DepthMap {
    static final double CELL = 0.001;
    static final int HALF_CELLS = 80;
    static final int CELLS = 2 * HALF_CELLS + 1;

    private static final double MAX_DEPTH = 0.200;
    private static final double MIN_STRIDE = 0.0003;

    /** In metres, x fastest; infinite where the line meets no bone. */
    final float[] depths = new float[CELLS * CELLS];

    DepthMap(DistanceField bone, Pose<Patient, Probe> patientFromProbe) {
        Vec3 beam = patientFromProbe.rotate(Vec3.Z);
        for (int j = 0; j < CELLS; j++) {
            for (int i = 0; i < CELLS; i++) {
                Vec3 face = patientFromProbe.apply(new Vec3((i - HALF_CELLS) * CELL, (j - HALF_CELLS) * CELL, 0));
                depths[i + CELLS * j] = (float) firstBone(bone, face, beam);
            }
        }
    }

    /** Sphere tracing: the distance to the bone is a step that cannot pass through it. */
    static double firstBone(DistanceField bone, Vec3 face, Vec3 beam) {
        Vec3 low = bone.grid().origin();
        Vec3 high = bone.grid()
                .pointAt(bone.grid().ni() - 1, bone.grid().nj() - 1, bone.grid().nk() - 1);
        double[][] slabs = {
            {low.x() - face.x(), high.x() - face.x(), beam.x()},
            {low.y() - face.y(), high.y() - face.y(), beam.y()},
            {low.z() - face.z(), high.z() - face.z(), beam.z()}
        };
        double depth = 0;
        double end = MAX_DEPTH;
        for (double[] slab : slabs) {
            depth = Math.max(depth, Math.min(slab[0] / slab[2], slab[1] / slab[2]));
            end = Math.min(end, Math.max(slab[0] / slab[2], slab[1] / slab[2]));
        }
        double[] gradient = new double[3];
        double stride = 0;
        double before = 1;
        while (depth < end) {
            double distance = bone.sample(
                    face.x() + depth * beam.x(), face.y() + depth * beam.y(), face.z() + depth * beam.z(), gradient);
            if (distance < 0) {
                return depth + stride * distance / (before - distance);
            }
            before = distance;
            stride = Math.max(distance, MIN_STRIDE);
            depth += stride;
        }
        return Double.POSITIVE_INFINITY;
    }
}
