package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

class ShaftTest {
    private static final Scanner SCANNER = Phantom.withBone(p -> p.z() > 50).scanner(ScannerSettings.realistic());
    private static final int[] MIDDLE = {50};
    private static final int CENTRE = 83;

    @Test
    void aScanLineMeetsTheSideAndNotWhatLiesBeyondTheTip() {
        var shaft = new Shaft(Vec3.ofMillimetres(0, 0, 30), new Vec3(1, 0, -1), 0.002);
        assertEquals(0.020 - 0.002 * Math.sqrt(2), shaft.depthAt(0.010, 0), 1e-9);
        assertEquals(Math.sqrt(0.5), shaft.cosineAt(0.010, 0, shaft.depthAt(0.010, 0)), 1e-9);
        assertEquals(Double.POSITIVE_INFINITY, shaft.depthAt(0.010, 0.0021));
        assertEquals(Double.POSITIVE_INFINITY, shaft.depthAt(-0.005, 0));
    }

    @Test
    void aShaftEchoesAndHidesTheBoneUnderIt() {
        byte[] clear = render(null);
        byte[] drilled = render(new Shaft(Vec3.ofMillimetres(0, 20, 27), Vec3.Y.times(-1), 0.002));

        assertTrue(brightest(drilled, CENTRE, 23, 27) > brightest(clear, CENTRE, 23, 27) + 30);
        assertTrue(brightest(drilled, CENTRE, 47, 53) < brightest(clear, CENTRE, 47, 53) - 60);
        assertEquals(brightest(clear, 20, 47, 53), brightest(drilled, 20, 47, 53), 1);
    }

    @Test
    void aShaftInsideBoneDoesNotShow() {
        assertArrayEquals(render(null), render(new Shaft(Vec3.ofMillimetres(0, 20, 56), Vec3.Y.times(-1), 0.002)));
    }

    @Test
    void tooLittleGainWithDepthDarkensTheBoneAndOverallGainSaturatesTheTop() {
        var chain = new SignalChain(0.0005, 0.0008, 0.03, 0.2, new SignalChain.Gain(25, 0, 62), 55);
        byte[] faded = Phantom.withBone(p -> p.z() > 50)
                .scanner(ScannerSettings.realistic().with(chain))
                .render(Phantom.at(0, 0, 0), 1, MIDDLE);
        byte[] usual = render(null);
        double top = SCANNER.grid().origin().z() * 1000;

        assertTrue(brightest(faded, CENTRE, top, top + 3) > brightest(usual, CENTRE, top, top + 3) + 30);
        assertTrue(brightest(faded, CENTRE, 47, 53) < brightest(usual, CENTRE, 47, 53) - 30);
    }

    private static byte[] render(Shaft shaft) {
        return SCANNER.render(Phantom.at(0, 0, 0), shaft, 1, MIDDLE);
    }

    private static int brightest(byte[] volume, int column, double fromMm, double toMm) {
        Grid grid = SCANNER.grid();
        int most = 0;
        for (int k = 0; k < grid.nk(); k++) {
            double mm = 1000 * grid.pointAt(0, 0, k).z();
            if (mm >= fromMm && mm <= toMm) {
                most = Math.max(most, volume[grid.offset(column, MIDDLE[0], k)] & 255);
            }
        }
        return most;
    }
}
