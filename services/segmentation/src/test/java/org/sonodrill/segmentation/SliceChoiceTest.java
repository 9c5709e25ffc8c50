package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

class SliceChoiceTest {
    private final SegmentationCore core = new SegmentationCore(Detectors.classical());

    @Test
    void readsEnoughSlicesAndCentresThemInAVolumeOfAnySize() {
        assertEquals(15, core.slicesRead(100).length);
        for (int elevation = 1; elevation < 1000; elevation++) {
            int[] slices = core.slicesRead(elevation);
            assertTrue(slices.length >= Math.min(14, elevation) && slices.length < 28, elevation + " slices");
            assertEquals(slices[0], elevation - 1 - slices[slices.length - 1], 1);
        }
    }

    @Test
    void theOtherSlicesChangeNothingSoASimulatorMayLeaveThemOut() {
        TrackedVolume whole = TrialVolume.volume();
        UltrasoundVolume volume = whole.getVolume();
        int[] read = core.slicesRead(volume.getElevation());
        byte[] voxels = volume.getVoxels().toByteArray();
        for (int n = 0; n < voxels.length; n++) {
            if (Arrays.binarySearch(read, n / volume.getWidth() % volume.getElevation()) < 0) {
                voxels[n] = 0;
            }
        }

        BoneSurface surface = core.segment(whole.toBuilder()
                .setVolume(volume.toBuilder().setVoxels(ByteString.copyFrom(voxels)))
                .build());

        assertEquals(read.length * volume.getWidth(), surface.getConfidencesCount());
        assertEquals(core.segment(whole), surface);
    }
}
