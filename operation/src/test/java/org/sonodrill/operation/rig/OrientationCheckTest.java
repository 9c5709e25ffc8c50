package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.UltrasoundVolume;

class OrientationCheckTest {
    private static final int SIDE = 40;

    @Test
    void aMirroredVolumeAndOneOnItsSideAreWarnedOf() {
        assertEquals(Finding.Verdict.PASSED, check(Vec3.Y, Vec3.Z, 4, 1).verdict());
        assertTrue(check(Vec3.Z, Vec3.Y, 4, 1).words().contains("mirrored"));
        assertTrue(check(Vec3.Y, Vec3.Z, 1, 4).words().contains("on its side"));
    }

    /** The speckle's grains are so many voxels long along y and z. */
    private static Finding check(Vec3 alongJ, Vec3 alongK, int grainY, int grainZ) {
        byte[] grains = new byte[SIDE * SIDE * SIDE];
        new Random(1).nextBytes(grains);
        byte[] voxels = new byte[grains.length];
        for (int n = 0; n < voxels.length; n++) {
            voxels[n] = grains[(n / SIDE / SIDE / grainZ * SIDE + n / SIDE % SIDE / grainY) * SIDE + n % SIDE];
        }
        return OrientationCheck.of(
                TrackingSetup.getDefaultInstance(),
                Stream.of(Vec3.X, alongJ, alongK).map(Messages::message).toList(),
                UltrasoundVolume.newBuilder()
                        .setWidth(SIDE)
                        .setElevation(SIDE)
                        .setDepth(SIDE)
                        .setSpacingM(Messages.message(Vec3.ofMillimetres(0.3, 0.3, 0.3)))
                        .setVoxels(ByteString.copyFrom(voxels))
                        .build());
    }
}
