package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** The shipped network follows a plate of bone through the gate. */
class DepthGateTest {
    private static final int WIDTH = 96;
    private static final int SLICES = 3;
    private static final int DEPTH = 233;
    private static final double STEP_METRES = 0.0003;

    private final BoneDetector network = Detectors.network();
    private final SegmentationCore core = new SegmentationCore(network);
    private DepthGate gate = DepthGate.OPEN;

    @AfterEach
    void close() {
        network.close();
    }

    @Test
    void everyTenthFrameIsWholeAndTheRestFindTheSameBone() {
        List<Integer> whole = new ArrayList<>();
        for (int n = 0; n < 21; n++) {
            if (gate.windows().isEmpty()) {
                whole.add(n);
            }
            int row = 100 + (int) Math.round(4 * Math.sin(n / 3.0));
            assertEquals(row, medianRow(track(plateAt(row))), 1);
        }
        assertEquals(List.of(0, 10, 20), whole);
    }

    @Test
    void whatLiesOutsideTheWindowsIsNotRead() {
        track(plateAt(60));
        assertFalse(gate.windows().isEmpty());
        assertTrue(track(plateAt(190)).getPointsMList().stream().noneMatch(z -> z > 160 * STEP_METRES));
    }

    @ParameterizedTest
    @ValueSource(ints = {-70, -30, -17, 17, 35, 60, 100})
    void aJumpIsSeenByTheSecondFrame(int rows) {
        track(plateAt(100));
        track(plateAt(100));
        track(plateAt(100 + rows));
        assertEquals(100 + rows, medianRow(track(plateAt(100 + rows))), 1);
    }

    @Test
    void aVolumeOfAnotherShapeIsReadWhole() {
        track(plateAt(100));
        UltrasoundVolume deeper = plateAt(100).getVolume().toBuilder()
                .setOriginM(Messages.message(new Vec3(0, 0, 0.01)))
                .build();
        assertEquals(SLICES, gate.windowsFor(plateAt(100).getVolume()).size());
        assertEquals(List.of(), gate.windowsFor(deeper));
    }

    @Test
    void neighboursAreAboutTwoMillimetresAwayOrAbsent() {
        assertEquals(
                List.of(0, 7, 1, 1, 0),
                Arrays.stream(new double[] {0, 0.0003, 0.0021, 0.003, 0.004})
                        .mapToObj(Contract::neighbourStep)
                        .toList());
    }

    private BoneSurface track(TrackedVolume frame) {
        BoneSurface surface = core.segment(frame, gate.windowsFor(frame.getVolume()));
        gate = gate.after(frame.getVolume(), surface);
        return surface;
    }

    private static double medianRow(BoneSurface surface) {
        double[] rows = new double[surface.getConfidencesCount()];
        Arrays.setAll(rows, n -> surface.getPointsM(3 * n + 2) / STEP_METRES);
        Arrays.sort(rows);
        assertTrue(rows.length > WIDTH * SLICES / 2, rows.length + " points");
        return rows[rows.length / 2];
    }

    private static TrackedVolume plateAt(int echoRow) {
        var random = new SplittableRandom(echoRow);
        byte[] voxels = new byte[WIDTH * SLICES * DEPTH];
        for (int n = 0; n < voxels.length; n++) {
            int below = n / (WIDTH * SLICES) - echoRow;
            double tissue = below <= 0 ? 100 : 100 * Math.exp(-below / 12.0);
            voxels[n] = (byte) (int) (tissue + 110 * Math.exp(-below * below / 8.0) + random.nextInt(30));
        }
        return TrackedVolume.newBuilder()
                .setVolume(UltrasoundVolume.newBuilder()
                        .setWidth(WIDTH)
                        .setElevation(SLICES)
                        .setDepth(DEPTH)
                        .setSpacingM(Messages.message(new Vec3(STEP_METRES, 0.0021, STEP_METRES)))
                        .setVoxels(ByteString.copyFrom(voxels)))
                .build();
    }
}
