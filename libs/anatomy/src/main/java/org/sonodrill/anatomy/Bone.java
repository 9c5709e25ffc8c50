package org.sonodrill.anatomy;

import java.util.Arrays;
import java.util.List;

/** One bone's signed distance on the millimetre lattice: its parts, blended and roughened. */
final class Bone {
    static final double FILLET_MM = 3.5;
    private static final int MARGIN_MM = 5;
    private static final float FAR_MM = 20;

    private final int label;
    private final Box box;
    private final float[] distanceMm;

    Bone(int label, List<Solid> parts, Noise noise, double roughnessMm) {
        this.label = label;
        box = parts.stream().map(Solid::bounds).reduce(Box::union).orElseThrow().grown(MARGIN_MM);
        distanceMm = new float[box.size()];
        Arrays.fill(distanceMm, FAR_MM);
        parts.forEach(this::add);
        box.forEach((x, y, z) -> {
            int n = box.offset(x, y, z);
            if (distanceMm[n] < MARGIN_MM) {
                double swell = noise.at(x / 11.0, y / 11.0, z / 11.0);
                double knobs = noise.at((x + y) / 6.0, (y - x) / 6.0, z / 4.5);
                distanceMm[n] += (float) (roughnessMm * (swell + 0.6 * knobs));
            }
        });
    }

    /** Returns labels for all bones on a box that holds them. Where two would meet, both give way to leave a gap. */
    static byte[] label(List<Bone> bones, Box whole, double gapMm) {
        byte[] labels = new byte[whole.size()];
        for (Bone bone : bones) {
            bone.box.forEach((x, y, z) -> {
                double distance = bone.distanceMm[bone.box.offset(x, y, z)];
                if (distance < 0 && bone.isClearOf(bones, x, y, z, distance + gapMm)) {
                    labels[whole.offset(x, y, z)] = (byte) bone.label;
                }
            });
            bone.dropCrumbs(labels, whole);
        }
        return labels;
    }

    Box box() {
        return box;
    }

    private void add(Solid part) {
        part.bounds().grown(MARGIN_MM - 1).forEach((x, y, z) -> {
            int n = box.offset(x, y, z);
            distanceMm[n] = (float) Blend.union(distanceMm[n], part.distanceMm(x, y, z), FILLET_MM);
        });
    }

    private boolean isClearOf(List<Bone> bones, int x, int y, int z, double leastMm) {
        for (Bone other : bones) {
            boolean near = other.label != label && other.box.contains(x, y, z);
            if (near && other.distanceMm[other.box.offset(x, y, z)] < leastMm) {
                return false;
            }
        }
        return true;
    }

    /** Erases all but the largest piece, since a joint's gap can cut a chip off a process. */
    private void dropCrumbs(byte[] labels, Box whole) {
        int[] steps = {1, -1, whole.nx(), -whole.nx(), whole.nx() * whole.ny(), -whole.nx() * whole.ny()};
        int[] queue = new int[box.size()];
        int[][] largest = {{}};
        box.forEach((x, y, z) -> {
            queue[0] = whole.offset(x, y, z);
            if (labels[queue[0]] != label) {
                return;
            }
            labels[queue[0]] = 0;
            int count = 1;
            for (int head = 0; head < count; head++) {
                for (int step : steps) {
                    int next = queue[head] + step;
                    if (labels[next] == label) {
                        labels[next] = 0;
                        queue[count++] = next;
                    }
                }
            }
            if (count > largest[0].length) {
                largest[0] = Arrays.copyOf(queue, count);
            }
        });
        for (int n : largest[0]) {
            labels[n] = (byte) label;
        }
    }
}
