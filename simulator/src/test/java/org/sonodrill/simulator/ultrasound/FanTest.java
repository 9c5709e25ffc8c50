package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.LabelledAnatomy;

/** The curved probe, on a phantom whose bone is a narrow bar 40 mm deep and 20 mm to the right. */
class FanTest {
    private static final Phantom BAR = Phantom.withBone(p -> Math.abs(p.x() - 20) < 4 && p.z() > 40 && p.z() < 46);
    private static final Scanner SCANNER = new Scanner(
            new LabelledAnatomy(BAR.ct(), BAR.labels()),
            SoftTissue.NOMINAL,
            ProbeKind.CURVED_2D,
            Phantom.at(0, 0, 0),
            List.of(),
            0.010,
            ScannerSettings.plain(),
            1);

    @Test
    void aShadowPointsAwayFromTheCentreOfTheFace() {
        Volume image = image(null);

        // The line from (0, −60) through the bar's middle reaches x = 26 at z = 70.
        assertTrue(grey(image, 20, 40) > grey(image, 0, 40) + 30);
        assertTrue(
                grey(image, 28, 70) < 0.5 * grey(image, 17, 70),
                grey(image, 28, 70) + " beside " + grey(image, 17, 70));
    }

    @Test
    void theDrillEchoesWhereItIsAndThePictureIsBlackOutsideTheFan() {
        Volume image = image(new Shaft(Vec3.ofMillimetres(-25, -20, 32), Vec3.Y, 0.002));

        assertEquals(1, image.grid().nj());
        assertTrue(grey(image, -24.5, 30) > grey(image(null), -24.5, 30) + 30);
        assertTrue(grey(image, -30, 50) < 0.5 * grey(image, -21, 50));
        assertEquals(0, grey(image, -45, 20));
        assertEquals(0, grey(image, 0, 7));
    }

    private static Volume image(@Nullable Shaft shaft) {
        return Volume.ofUnsignedBytes(SCANNER.grid(), SCANNER.render(Phantom.at(0, 0, 0), shaft, 1, new int[] {0}));
    }

    private static double grey(Volume image, double xMm, double zMm) {
        return IntStream.rangeClosed(-2, 2)
                .mapToDouble(n -> image.interpolate(Vec3.ofMillimetres(xMm + 0.3 * n, 0, zMm)))
                .average()
                .orElseThrow();
    }
}
