package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.simulator.ultrasound.Phantom.PLATE_MM;
import static org.sonodrill.simulator.ultrasound.Phantom.at;

import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;

class AcousticsTest {
    private static final double OVER_BONE = -14;
    private static final double OVER_MUSCLE = 14;
    private static final Scanner PLATE = Phantom.plate().scanner(ScannerSettings.plain());
    private static final Picture PLAIN = Picture.of(PLATE, at(0, 0, 0));

    @Test
    void theEchoLiesAtTheBoneAndFollowsTheProbeBetweenVoxels() {
        for (double pressed = 0; pressed < 0.5; pressed += 0.11) {
            double found = Picture.of(PLATE, at(0, 0, pressed)).peakDepth(OVER_BONE, 30, 50);
            assertEquals(PLATE_MM - pressed, found, 0.04);
        }
    }

    @Test
    void theEchoIsAsBrightAsTheSonarEquationSays() {
        double reflection = 10 * Math.log10(0.41);
        double crossings = 20 * Math.log10((1 - 0.022) * (1 - 0.033) * (1 - 0.011));
        double attenuation = 2 * 4 * (0.15 * 0.35 + 1.85 * 0.63 + 2 * 1.09);
        double gain = 2 * 4 * 4 * 0.85;
        // The mean logarithm of speckle lies below the logarithm of its mean.
        double speckle = -1.2;
        assertEquals(reflection + crossings - attenuation + gain + speckle, PLAIN.patch(OVER_BONE, 39.9), 1);
    }

    @Test
    void theShadowFadesInBehindBoneOnly() {
        assertTrue(PLAIN.patch(OVER_BONE, 42) > -42);
        assertTrue(PLAIN.patch(OVER_BONE, 44) < PLAIN.patch(OVER_BONE, 42) - 3);
        assertTrue(PLAIN.patch(OVER_BONE, 52) < -54);
        assertTrue(PLAIN.patch(OVER_MUSCLE, 52) > -37);
    }

    @Test
    void steepBoneEchoesLessThanBoneThatFacesTheProbe() {
        Phantom roof = Phantom.withBone(p -> p.z() > PLATE_MM + Math.max(0, 1.5 * p.y()));
        Picture picture = Picture.of(roof.scanner(ScannerSettings.plain()), at(0, 0, 0));
        double flat = 0;
        double steep = 0;
        for (int x = -20; x < 20; x++) {
            flat += picture.level(x, -5, PLATE_MM) / 40;
            steep += picture.level(x, 4, PLATE_MM + 6) / 40;
        }
        assertTrue(steep < flat - 15, "flat " + flat + " dB, steep " + steep + " dB");
    }

    @Test
    void aDeeperWindowShowsTheSameAttenuatedEchoes() {
        Picture deep = Picture.of(Phantom.plate().scanner(ScannerSettings.plain(), 30, 1), at(0, 0, 0));
        assertEquals(PLAIN.patch(OVER_BONE, 39.9), deep.patch(OVER_BONE, 39.9), 0.2);
        assertEquals(PLAIN.patch(OVER_MUSCLE, 60), deep.patch(OVER_MUSCLE, 60), 0.2);
    }

    @Test
    void speckleMovesWithTheTissue() {
        Vec3 shift = new Vec3(1.8, 1.2, 0.9);
        Picture moved = Picture.of(PLATE, at(shift.x(), shift.y(), shift.z()), 7);
        assertTrue(moved.differenceFrom(PLAIN, shift, OVER_MUSCLE, 30) < 1);
        assertTrue(moved.differenceFrom(PLAIN, Vec3.ZERO, OVER_MUSCLE, 30) > 3);
    }

    @Test
    void gelBridgesASmallGapButNotAWideOne() {
        Picture near = Picture.of(PLATE, at(0, 0, -4));
        assertEquals(PLATE_MM + 4, near.peakDepth(OVER_BONE, 30, 50), 0.05);
        assertTrue(near.patch(0, 2) < -54);
        assertTrue(Picture.of(PLATE, at(0, 0, -18)).patch(OVER_BONE, PLATE_MM + 18) < -54);
    }
}
