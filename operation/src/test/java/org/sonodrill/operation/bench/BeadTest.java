package org.sonodrill.operation.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

class BeadTest {
    private static final Grid GRID =
            Grid.covering(Vec3.ofMillimetres(-6, -6, 30), Vec3.ofMillimetres(6, 6, 42), 0.0003);

    @ParameterizedTest
    @ValueSource(doubles = {36, 36.1, 36.15, 36.2})
    void findsAShortPulseWhereverItFallsBetweenLayers(double depthMm) {
        Vec3 bead = Vec3.ofMillimetres(0.1, -0.2, depthMm);
        assertFinds(bead, at -> Math.max(100, echo(at, bead, 235, 320)));
    }

    @Test
    void takesTheFirstEchoThoughItsRingingStandsOutMore() {
        Vec3 bead = Vec3.ofMillimetres(0.1, -0.2, 35);
        Vec3 ringing = bead.plus(Vec3.ofMillimetres(0, 0, 1.6));
        assertFinds(bead, at -> {
            double sideLobes = Math.abs(at.z() - bead.z()) < 0.0004 ? 120 : 20;
            return Math.max(sideLobes, Math.max(echo(at, bead, 235, 130), echo(at, ringing, 175, 130)));
        });
    }

    private static double echo(Vec3 at, Vec3 centre, double peak, double greyPerSquareMmOfDepth) {
        Vec3 mm = at.minus(centre).times(1000);
        return peak - 15 * mm.x() * mm.x() - 10 * mm.y() * mm.y() - greyPerSquareMmOfDepth * mm.z() * mm.z();
    }

    private static void assertFinds(Vec3 bead, ToDoubleFunction<Vec3> grey) {
        var volume = new Volume(GRID, n -> {
            int row = n / GRID.ni();
            int layer = row / GRID.nj();
            return Math.rint(grey.applyAsDouble(GRID.pointAt(n % GRID.ni(), row % GRID.nj(), layer)));
        });
        assertEquals(0, Bead.in(volume).orElseThrow().centre().distanceTo(bead), 0.00003);
    }
}
