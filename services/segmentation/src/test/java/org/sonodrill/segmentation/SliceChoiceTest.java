package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Thinning;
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
            assertEquals(slices.length, core.slicesRead(slices.length).length, "a thinned volume is read whole");
            assertEquals(slices[0], elevation - 1 - slices[slices.length - 1], 1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 27, 41, 100})
    void aThinnedVolumeGivesTheSameSurface(int elevation) {
        UltrasoundVolume.Builder volume = TrialVolume.volume().getVolume().toBuilder()
                .setElevation(elevation)
                .setOriginM(Messages.message(Vec3.ofMillimetres(-25, -15, 20)));
        // A slope, so that each slice has its echo at another depth.
        byte[] voxels = new byte[volume.getWidth() * elevation * volume.getDepth()];
        for (int n = 0; n < voxels.length; n++) {
            int pastEcho = n / volume.getWidth() / elevation - 80 - n / volume.getWidth() % elevation;
            voxels[n] = (byte) (Math.abs(pastEcho) <= 2 ? 220 : pastEcho < 0 ? 80 : 0);
        }
        UltrasoundVolume whole = volume.setVoxels(ByteString.copyFrom(voxels)).build();

        BoneSurface expected =
                core.segment(TrackedVolume.newBuilder().setVolume(whole).build());
        BoneSurface found = core.segment(
                TrackedVolume.newBuilder().setVolume(Thinning.of(whole)).build());

        assertEquals(core.slicesRead(elevation).length * whole.getWidth(), found.getConfidencesCount());
        assertEquals(expected.getConfidencesList(), found.getConfidencesList());
        for (int n = 0; n < expected.getPointsMCount(); n++) {
            assertEquals(expected.getPointsM(n), found.getPointsM(n), 1e-8);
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
