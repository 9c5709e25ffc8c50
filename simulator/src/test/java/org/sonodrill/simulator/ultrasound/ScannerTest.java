package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.simulator.ultrasound.Phantom.at;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

class ScannerTest {
    private static final Phantom BALL = Phantom.withBone(p -> p.distanceTo(new Vec3(0, 0, 50)) < 12);
    private static final Scanner SCANNER = BALL.scanner(ScannerSettings.realistic());
    private static final Pose<Patient, Probe> TILTED =
            new Pose<>(Rotation.exp(new Vec3(0.06, 0.08, -0.1)), Vec3.ofMillimetres(3, -2, 1));

    @Test
    void theGridIsCentredUnderTheProbe() {
        Grid grid = SCANNER.grid();
        assertEquals(167 * 100 * 233, grid.voxelCount());
        assertEquals(0, grid.pointAt(83, 49.5, 100).distanceTo(Vec3.ofMillimetres(0, 0, 30)), 1e-12);
    }

    @Test
    void anImageDependsOnItsSeedsAndPoseAlone() {
        byte[] first = BALL.scanner(ScannerSettings.realistic()).render(TILTED, 5);
        SCANNER.render(at(1, 1, 0), 4);
        assertArrayEquals(first, SCANNER.render(TILTED, 5));
        assertFalse(Arrays.equals(first, SCANNER.render(TILTED, 6)));
        assertFalse(Arrays.equals(
                first, BALL.scanner(ScannerSettings.realistic(), 0, 2).render(TILTED, 5)));
    }

    @Test
    void chosenSlicesAreThoseOfTheWholeVolumeAndTheRestIsZero() {
        int[] slices = {99, 0, 41, 42, 43, 17, 16, 60, 41};
        byte[] expected = SCANNER.render(TILTED, 3);
        for (int n = 0; n < expected.length; n += 167) {
            int slice = n / 167 % 100;
            if (Arrays.stream(slices).noneMatch(chosen -> chosen == slice)) {
                Arrays.fill(expected, n, n + 167, (byte) 0);
            }
        }
        assertArrayEquals(expected, SCANNER.render(TILTED, 3, slices));
    }

    @Test
    void linesWithoutBoneHaveNoLabel() {
        assertTrue(Float.isNaN(SCANNER.boneDepths(at(0, 0, 0))[0]));
        assertTrue(Float.isNaN(SCANNER.boneIncidenceCosines(at(0, 0, 0))[0]));
    }

    @Test
    void aPoseFarFromThePlanStillShowsTheTrueAnatomy() {
        Scanner plannedElsewhere = new Scanner(BALL.ct(), BALL.labels(), at(90, 0, 0), 0, ScannerSettings.plain(), 1);
        assertEquals(38, 1000 * plannedElsewhere.boneDepths(at(0, 0, 0))[83 + 167 * 50], 0.1);

        Pose<Patient, Probe> acrossTheRoom = new Pose<>(Rotation.exp(new Vec3(2, 0.5, 0)), new Vec3(3, 0, -2));
        assertTrue(Picture.of(SCANNER, acrossTheRoom).patch(0, 20) < -54);
    }

    @Test
    void refusesWhatItCannotImage() {
        assertThrows(IllegalArgumentException.class, () -> SCANNER.render(TILTED, 0, new int[] {100}));
        assertThrows(IllegalArgumentException.class, () -> BALL.scanner(ScannerSettings.plain(), Double.NaN, 1));
        assertThrows(
                IllegalArgumentException.class,
                () -> new ScannerSettings(4, ScannerSettings.plain().artefacts()));
    }

    @Test
    void eachArtefactSwitchesOnItsOwn() {
        ScannerSettings settings = ScannerSettings.realistic().without(Artefact.FASCIA);
        assertFalse(settings.has(Artefact.FASCIA));
        assertTrue(settings.has(Artefact.POOR_CONTACT));
        assertEquals(ScannerSettings.realistic(), settings.with(Artefact.FASCIA));
    }
}
