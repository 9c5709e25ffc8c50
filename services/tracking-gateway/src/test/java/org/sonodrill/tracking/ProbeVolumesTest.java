package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.v1.UltrasoundVolume;

class ProbeVolumesTest {
    private static final Vec3 ORIGIN = Vec3.ofMillimetres(3, -7, 11);

    @Test
    void everyVoxelKeepsItsPlaceWhateverTheOrderAndSenseOfTheAxes() {
        var random = new Random(1);
        byte[] voxels = new byte[60];
        for (int n = 0; n < voxels.length; n++) {
            voxels[n] = (byte) n;
        }
        for (int trial = 0; trial < 300; trial++) {
            List<Vec3> steps = new ArrayList<>(List.of(Vec3.X, Vec3.Y, Vec3.Z));
            Collections.shuffle(steps, random);
            steps.replaceAll(axis -> axis.times(random.nextDouble(1e-4, 1e-3) * (random.nextBoolean() ? 1 : -1)));
            Image image = image(steps.get(0), steps.get(1), steps.get(2), voxels);
            assertEquals(Optional.empty(), ProbeVolumes.fault(image));

            UltrasoundVolume v = ProbeVolumes.convert(image);

            assertEquals(60, v.getWidth() * v.getElevation() * v.getDepth());
            for (int n = 0; n < 60; n++) {
                int source = v.getVoxels().byteAt(n);
                int[] from = {source % 5, source / 5 % 4, source / 20};
                int[] to = {n % v.getWidth(), n / v.getWidth() % v.getElevation(), n / v.getWidth() / v.getElevation()};
                Vec3 sent = ORIGIN.plus(steps.get(0).times(from[0]))
                        .plus(steps.get(1).times(from[1]))
                        .plus(steps.get(2).times(from[2]));
                Vec3 step = Messages.vec(v.getSpacingM());
                Vec3 placed = Messages.vec(v.getOriginM())
                        .plus(new Vec3(to[0] * step.x(), to[1] * step.y(), to[2] * step.z()));
                assertEquals(0, sent.distanceTo(placed), 1e-12);
            }
        }
    }

    @Test
    void voxelsInTheUsualOrderAreNotCopied() {
        byte[] voxels = new byte[60];
        UltrasoundVolume volume = ProbeVolumes.convert(image(Vec3.X, Vec3.Y, Vec3.Z, voxels));
        voxels[7] = 42;
        assertEquals(42, volume.getVoxels().byteAt(7));
    }

    @Test
    void anObliqueFlatUndefinedOrEmptyGridIsRefused() {
        for (Vec3 stepK : List.of(new Vec3(0.001, 0, 1), Vec3.X, Vec3.ZERO, Vec3.Z.times(Double.NaN))) {
            assertEquals(
                    Optional.of(DropReason.BAD_GEOMETRY),
                    ProbeVolumes.fault(image(Vec3.X, Vec3.Y, stepK, new byte[60])));
        }
        assertEquals(
                Optional.of(DropReason.BAD_SIZE), ProbeVolumes.fault(Bench.image(1, new Index(4, 0, 2), new byte[0])));
    }

    private static Image image(Vec3 stepI, Vec3 stepJ, Vec3 stepK, byte[] voxels) {
        return Image.ofUnsignedBytes("", 1, ORIGIN, stepI, stepJ, stepK, new Index(5, 4, 3), voxels);
    }
}
