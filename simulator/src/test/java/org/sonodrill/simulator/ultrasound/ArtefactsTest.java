package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.simulator.ultrasound.Phantom.FAT_MM;
import static org.sonodrill.simulator.ultrasound.Phantom.PLATE_MM;
import static org.sonodrill.simulator.ultrasound.Phantom.at;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

class ArtefactsTest {
    private static final Phantom PLATE = Phantom.plate();
    private static final Picture PLAIN = Picture.of(PLATE.scanner(ScannerSettings.plain()), at(0, 0, 0));

    private static Picture only(Artefact artefact) {
        return Picture.of(PLATE.scanner(ScannerSettings.plain().with(artefact)), at(0, 0, 0));
    }

    @Test
    void speedsOfSoundMoveTheEchoAndItsLabelAlikeByPatient() {
        double nominal = 1540 * (1.5 / 1730 + 18.5 / 1450 + 20.0 / 1580);
        DoubleSummaryStatistics depths = new DoubleSummaryStatistics();
        for (long seed = 0; seed < 5; seed++) {
            Scanner scanner = PLATE.scanner(ScannerSettings.plain().with(Artefact.SPEED_OF_SOUND), 0, seed);
            double shown = Picture.of(scanner, at(0, 0, 0)).peakDepth(-14, 30, 50);
            assertEquals(nominal, shown, 0.016 * nominal);
            assertEquals(shown, 1000 * scanner.boneDepths(at(0, 0, 0))[30], 0.04);
            depths.accept(shown);
        }
        assertTrue(depths.getMax() - depths.getMin() > 0.1, depths.toString());
        assertTrue(depths.getAverage() > PLATE_MM + 0.1, depths.toString());
    }

    @Test
    void fasciaIsInPlacesAsBrightAsBoneButCastsNoShadow() {
        Picture picture = only(Artefact.FASCIA);
        long asBright = IntStream.range(0, 48 * 28)
                .filter(n -> picture.level(n % 48 - 24, (n - n % 48) / 48.0 - 14, FAT_MM) > PLAIN.patch(-14, PLATE_MM))
                .count();
        assertTrue(asBright > 48 * 28 / 20, asBright + " places");
        assertTrue(picture.patch(14, FAT_MM) > PLAIN.patch(14, FAT_MM) + 3);
        assertTrue(picture.patch(14, 50) > PLAIN.patch(14, 50) - 1);
    }

    @Test
    void reverberationRepeatsTheBoneInItsShadowAtTwiceItsDepth() {
        Scanner scanner = PLATE.scanner(ScannerSettings.plain().with(Artefact.REVERBERATION), 20, 1);
        Picture picture = Picture.of(scanner, at(0, 0, 0));
        assertEquals(2 * PLATE_MM, picture.peakDepth(-14, 65, 88), 0.1);
        assertTrue(picture.patch(-14, 46) > PLAIN.patch(-14, 46) + 5);
    }

    @Test
    void elevationBlurShowsBoneThatLiesBesideTheSlice() {
        Phantom ledge = Phantom.withBone(p -> p.y() < 0 && p.z() > PLATE_MM);
        Picture thin = Picture.of(ledge.scanner(ScannerSettings.plain()), at(0, 0, 0));
        Picture thick = Picture.of(ledge.scanner(ScannerSettings.plain().with(Artefact.ELEVATION_BLUR)), at(0, 0, 0));
        double gained = 0;
        for (int x = -20; x < 20; x++) {
            gained += (thick.level(x, 0.45, PLATE_MM) - thin.level(x, 0.45, PLATE_MM)) / 40;
        }
        assertTrue(gained > 3, gained + " dB");
        assertEquals(thin.level(0, -8, PLATE_MM), thick.level(0, -8, PLATE_MM), 0.5);
    }

    @Test
    void poorContactDarkensSomeColumnsFromTopToBottom() {
        Picture picture = only(Artefact.POOR_CONTACT);
        int dark = 0;
        for (int x = -24; x < 24; x++) {
            for (int y = -14; y < 14; y++) {
                if (picture.level(x, y, 0.9) < PLAIN.level(x, y, 0.9) - 6) {
                    assertTrue(picture.level(x, y, 30) < PLAIN.level(x, y, 30) - 3);
                    dark++;
                }
            }
        }
        assertTrue(dark > 0 && dark < 48 * 28 / 3, dark + " dark columns");
    }
}
