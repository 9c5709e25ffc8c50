package org.sonodrill.segmentation;

import com.google.protobuf.UnsafeByteOperations;
import java.util.SplittableRandom;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** Speckle, an echo and a shadow, in the usual probe's size: enough to try a model and to warm up the code. */
final class TrialVolume {
    private static final int WIDTH = 167;
    private static final int ELEVATION = 100;
    private static final int DEPTH = 233;
    private static final int ECHO_ROW = 120;
    private static final double STEP_METRES = 0.0003;

    private TrialVolume() {}

    static Slices slices() {
        return new Slices(1, WIDTH, DEPTH, STEP_METRES, STEP_METRES, voxels(WIDTH));
    }

    static TrackedVolume volume() {
        return TrackedVolume.newBuilder()
                .setVolume(UltrasoundVolume.newBuilder()
                        .setWidth(WIDTH)
                        .setElevation(ELEVATION)
                        .setDepth(DEPTH)
                        .setSpacingM(Messages.message(new Vec3(STEP_METRES, STEP_METRES, STEP_METRES)))
                        .setVoxels(UnsafeByteOperations.unsafeWrap(voxels(WIDTH * ELEVATION))))
                .build();
    }

    private static byte[] voxels(int scanLines) {
        var random = new SplittableRandom(1);
        byte[] voxels = new byte[scanLines * DEPTH];
        for (int row = 0; row < DEPTH; row++) {
            int grey = Math.abs(row - ECHO_ROW) <= 2 ? 200 : row < ECHO_ROW ? 80 : 0;
            for (int line = 0; line < scanLines; line++) {
                voxels[row * scanLines + line] = (byte) (grey + random.nextInt(40));
            }
        }
        return voxels;
    }
}
