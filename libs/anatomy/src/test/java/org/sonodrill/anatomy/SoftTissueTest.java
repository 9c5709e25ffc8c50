package org.sonodrill.anatomy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.geometry.Vec3.ofMillimetres;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

class SoftTissueTest {
    private static final Vec3 CENTRE = ofMillimetres(120, -310, 805);
    private static final Vec3 BACKWARDS = Vec3.Y.times(-1);

    @Test
    void layersSkinFatAndMuscleBehindTheBoneOnAnObliqueGrid() {
        Volume ct = SoftTissue.around(lollipop(1, 21), 1);

        Vec3 beside = CENTRE.plus(ofMillimetres(40, -45, 0));
        Vec3 skin = Skin.of(ct).crossing(beside, BACKWARDS).orElseThrow();
        assertEquals(Tissue.AIR, tissue(ct, skin.plus(ofMillimetres(0, -20, 0))));
        assertTrue(IntStream.rangeClosed(3, 7)
                .anyMatch(mm -> tissue(ct, skin.plus(ofMillimetres(0, mm, 0))) == Tissue.FAT));
        assertEquals(Tissue.MUSCLE, tissue(ct, beside));
        assertEquals(Tissue.BONE, tissue(ct, CENTRE.plus(ofMillimetres(0, -59, 0))));
        assertTrue(ct.grid().contains(skin.plus(ofMillimetres(0, -24, 0))), "room for the probe");
    }

    @Test
    void coversTheSpinousProcessWhateverTheSeed() {
        Vec3 tip = CENTRE.plus(ofMillimetres(0, -60, 0));
        double last = 0;
        for (int seed = 0; seed < 6; seed++) {
            Skin skin = Skin.of(SoftTissue.around(lollipop(1, 21), seed));

            double cover = skin.crossing(tip, BACKWARDS).orElseThrow().distanceTo(tip);

            assertTrue(cover > 0.004 && cover < 0.065, "seed " + seed + " leaves " + cover + " m");
            assertNotEquals(last, cover, 1e-5);
            last = cover;
        }
    }

    @Test
    void refusesLabelsThatCannotBeASpine() {
        assertRefused(lollipop(1, 0), "empty");
        assertRefused(lollipop(1, 77), "no vertebra");
        assertRefused(lollipop(1000, 21), "units");
    }

    private static void assertRefused(Volume labels, String word) {
        String message = String.valueOf(assertThrows(BadInputException.class, () -> SoftTissue.around(labels, 1))
                .getMessage());
        assertTrue(message.contains(word), message);
    }

    /** Averages along the spine, to see through the CT's noise. */
    private static Tissue tissue(Volume ct, Vec3 point) {
        return Tissue.ofHounsfield(IntStream.rangeClosed(-4, 4)
                .mapToDouble(mm -> ct.interpolate(point.plus(ofMillimetres(0, 0, mm))))
                .average()
                .orElseThrow());
    }

    /** Returns a ball with a blade that reaches 60 mm behind its centre, on a tilted grid with thick slices. */
    private static Volume lollipop(double scale, int label) {
        Rotation tilt = Rotation.exp(new Vec3(0.1, 0.05, -0.1));
        Vec3 i = tilt.apply(ofMillimetres(0, -scale, 0));
        Vec3 j = tilt.apply(ofMillimetres(0, 0, -scale));
        Vec3 k = tilt.apply(ofMillimetres(2 * scale, 0, 0));
        Grid grid = new Grid(100, 60, 30, CENTRE.minus(i.plus(j).times(30)).minus(k.times(15)), i, j, k);
        return new Volume(grid, n -> {
            Vec3 mm = grid.pointAt(n % 100, Math.floorDiv(n, 100) % 60, Math.floorDiv(n, 6000))
                    .minus(CENTRE)
                    .times(1000 / scale);
            boolean blade = Math.abs(mm.x()) < 4 && Math.abs(mm.z()) < 10 && mm.y() < 0 && mm.y() > -60;
            return blade || mm.norm() < 18 ? label : 0;
        });
    }
}
