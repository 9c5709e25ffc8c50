package org.sonodrill.registration;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.registration.Phantom.HILLS;
import static org.sonodrill.registration.Phantom.PLANNED;
import static org.sonodrill.registration.Phantom.probeAt;
import static org.sonodrill.registration.Phantom.tipErrorMm;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.RejectionCauses;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationMethod;
import org.sonodrill.v1.RegistrationSetup;

class RegistrationTest {
    private static final RegistrationSetup SETUP = HILLS.setup(null);
    private static final RegistrationCore PREPARED = new RegistrationCore(SETUP);

    private final RegistrationCore core = PREPARED.startingAt(PLANNED);

    @Test
    void findsTheBoneFromTenMillimetresAndTenDegreesOff() {
        var random = new Random(1);
        Pose<Patient, Probe> probe = probeAt(1, -2, 0);
        for (int n = 0; n < 5; n++) {
            var off = new Pose<Probe, Probe>(
                    Rotation.exp(direction(random).times(Math.toRadians(10))),
                    direction(random).times(0.01));
            assertEquals(0, tipErrorMm(PREPARED.startingAt(probe.times(off)).measure(HILLS.scan(probe, n))), 0.25);
        }
    }

    @Test
    void followsABreathingPatientUnderAStillProbeWithoutLag() {
        BoneSurface first = HILLS.scan(probeAt(0, 0, 0), 0);
        for (int frame = 0; frame < 5; frame++) {
            Pose<Patient, Probe> probe = probeAt(0, 0.2 * frame, 0.5 * frame);
            BoneSurface scan = HILLS.scan(probe, frame).toBuilder()
                    .setTools(first.getTools())
                    .build();
            assertEquals(frame * Math.hypot(0.2, 0.5), tipErrorMm(core.measure(scan)), 0.15);
        }
    }

    @Test
    void aProbeThatIsMovedLosesNoFrame() {
        assertEquals(0, tipErrorMm(core.measure(HILLS.scan(probeAt(-6, -4, 0), 0))), 0.25);
        var turned = new Pose<Patient, Probe>(Rotation.exp(new Vec3(-0.1, 0.05, 0.2)), Vec3.ofMillimetres(6, 3, 1));
        assertEquals(0, tipErrorMm(core.measure(HILLS.scan(turned, 1))), 0.25);
    }

    @Test
    void falseEchoesOnAThirdOfTheLinesDoNotMoveTheFit() {
        var random = new Random(2);
        BoneSurface scan = HILLS.scan(
                probeAt(2, 1, 0), 0, depth -> random.nextInt(3) == 0 ? depth - random.nextDouble(0.001, 0.015) : depth);
        assertEquals(0, tipErrorMm(core.measure(scan)), 0.25);
    }

    @Test
    void theNeighbouringVertebraeCountAsBone() {
        Measurement straddling = core.measure(HILLS.scan(probeAt(0, 17, 0), 0));
        assertEquals(0, tipErrorMm(straddling), 0.25);
        assertTrue(straddling.getQuality().getInliers()
                > 0.8 * straddling.getQuality().getPoints());
    }

    @Test
    void theOverlapSearchFindsTheSamePoseByOtherMeans() {
        var byOverlap = new RegistrationCore(SETUP.toBuilder()
                .setMethod(RegistrationMethod.REGISTRATION_METHOD_MAXIMUM_OVERLAP)
                .build());
        BoneSurface scan = HILLS.scan(probeAt(5, -6, 2), 0);
        Measurement measurement = byOverlap.measure(scan);
        assertEquals(0, tipErrorMm(measurement), 0.5);
        assertFalse(measurement.getAccepted().equals(core.measure(scan).getAccepted()));
    }

    @Test
    void undoesTheDepthErrorOfFatAndLearnsThatThisMuscleIsFast() {
        int fatVoxels = 20 * Phantom.GRID.ni() * Phantom.GRID.nj();
        var corrected = new RegistrationCore(HILLS.setup(new Volume(Phantom.GRID, n -> n < fatVoxels ? -100 : 40)));
        // 1.5 mm of skin and 18 mm of fat at textbook speeds, over muscle that is 1.2 % fast.
        DoubleUnaryOperator shown = depth -> 1540 * (0.0015 / 1730 + 0.018 / 1450 + (depth - 0.0195) / (1580 * 1.012));
        Pose<Patient, Probe> probe = probeAt(1, 1, 0);

        Measurement measurement = corrected.measure(HILLS.scan(probe, 0, shown));

        assertEquals(0, tipErrorMm(measurement), 0.2);
        // These hills are low, so the prior holds the estimate back.
        assertEquals(0.008, measurement.getQuality().getMuscleSpeedExcess(), 0.004);
        assertTrue(tipErrorMm(core.measure(HILLS.scan(probe, 0, shown))) > 0.25);
    }

    @Test
    void theSameFramesGiveTheSameMeasurements() {
        RegistrationCore twin = PREPARED.startingAt(PLANNED);
        for (int frame = 0; frame < 3; frame++) {
            BoneSurface scan = HILLS.scan(probeAt(1, 2, 0.3 * frame), frame);
            assertEquals(core.measure(scan), twin.measure(scan));
        }
    }

    @Test
    void rejectsAnEmptyViewAndThenCarriesOn() {
        BoneSurface scan = HILLS.scan(probeAt(0, 0, 0), 0);
        assertRejected(
                "empty view",
                core.measure(scan.toBuilder().clearPointsM().clearConfidences().build()));
        assertTrue(core.measure(scan).hasAccepted());
    }

    @Test
    void rejectsARidgeAlongWhichTheFitCouldSlide() {
        var ridge = new Phantom((x, y) -> hillsAcross(x));
        assertFalse(new RegistrationCore(ridge.setup(null))
                .measure(ridge.scan(PLANNED, 0))
                .hasAccepted());
    }

    @Test
    void rejectsAPatchOfBoneTooSmallToFixThePose() {
        BoneSurface whole = HILLS.scan(PLANNED, 0);
        assertTrue(core.measure(whole).hasAccepted());
        assertRejected("poorly constrained", core.copy().measure(within(whole, 0.016, 0.0035)));
        // This one fixes the tip to just under the limit, which is still far worse than the frame before.
        assertFalse(core.measure(within(whole, 0.008, 0.007)).hasAccepted());
    }

    @Test
    void rejectsAProbeOverTheNextLevel() {
        assertRejected("wrong level", core.measure(HILLS.scan(probeAt(0, 34, 0), 0)));
        assertRejected("wrong level", core.measure(HILLS.scan(probeAt(0, -34, 0), 1)));
    }

    @Test
    void rejectsAViewThatIsMostlyOfTheNeighbourEvenWhereItWasPlanned() {
        assertRejected("wrong level", PREPARED.startingAt(probeAt(0, 29, 0)).measure(HILLS.scan(probeAt(0, 29, 0), 0)));
    }

    @Test
    void aFrameThatAgreesALittleLessIsFollowedButStartsNothing() {
        assertTrue(core.measure(blurred(0.00043, 0)).hasAccepted());
        BoneSurface worse = blurred(0.00056, 1);

        assertRejected("mismatch", PREPARED.startingAt(PLANNED).measure(worse));
        assertEquals(0, tipErrorMm(core.measure(worse)), 0.5);
        assertRejected("mismatch", core.measure(blurred(0.0009, 2)));
    }

    @Test
    void rejectsAViewThatHasLostMuchOfItsBone() {
        BoneSurface whole = HILLS.scan(PLANNED, 0);
        Measurement shrunk = core.measure(whole);
        for (double half = 0.016; shrunk.hasAccepted(); half -= 0.0005) {
            assertTrue(shrunk.getQuality().getPredictedErrorM() <= 0.0005);
            shrunk = core.measure(within(whole, half, half));
        }
        assertRejected("poor contact", shrunk);
        assertTrue(core.measure(whole).hasAccepted());
    }

    @Test
    void aCopyCarriesOnAsItsOriginalWouldAndLeavesItAlone() {
        RegistrationCore twin = PREPARED.startingAt(PLANNED);
        BoneSurface first = HILLS.scan(probeAt(0, 0, 0), 0);
        assertEquals(core.measure(first), twin.measure(first));
        BoneSurface next = HILLS.scan(probeAt(1, 0, 0), 1);
        Measurement expected = twin.measure(next);

        assertEquals(expected, core.copy().measure(next));
        assertTrue(core.copy().measure(HILLS.scan(probeAt(8, -6, 0), 1)).hasAccepted());
        assertEquals(expected, core.measure(next));
    }

    @Test
    void rejectsLevelsThatCannotBeToldApart() {
        var clones = new Phantom((x, y) -> hillsAcross(x) + 5 * Math.sin(2 * Math.PI * y / 34 + x / 20));
        Measurement measurement = new RegistrationCore(clones.setup(null)).measure(clones.scan(probeAt(0, 34, 0), 0));
        assertTrue(measurement.getRejection().matches("(ambiguous|wrong level).*"), measurement.toString());
    }

    @Test
    void rejectsBoneThatOnlyResemblesTheCts() {
        var other = new Phantom((x, y) -> Phantom.hills(x, y) + 1.5 * Math.sin(x / 2.9) * Math.cos(y / 3.7));
        assertRejected("mismatch", core.measure(other.scan(PLANNED, 0)));
    }

    @Test
    void rejectsASuddenJumpUntilTheNextFrameConfirmsIt() {
        BoneSurface before = HILLS.scan(probeAt(0, 0, 0), 0);
        assertTrue(core.measure(before).hasAccepted());
        BoneSurface.Builder after =
                HILLS.scan(probeAt(0, 0, 2.5), 1).toBuilder().setTools(before.getTools());
        assertRejected("jump", core.measure(after.build()));
        assertEquals(2.5, tipErrorMm(core.measure(after.build())), 0.2);
    }

    @Test
    void noCloudOfNonsenseIsAccepted() {
        var random = new Random(3);
        for (double size : new double[] {0, 0.001, 0.03, 0.25}) {
            BoneSurface.Builder cloud = HILLS.scan(PLANNED, 0).toBuilder();
            for (int n = 0; n < cloud.getPointsMCount(); n++) {
                cloud.setPointsM(n, (float) ((n % 3 == 2 ? 0.035 : 0) + size * (2 * random.nextDouble() - 1)));
            }
            assertFalse(core.measure(cloud.build()).hasAccepted());
        }
    }

    @Test
    void rejectsMalformedFrames() {
        BoneSurface scan = HILLS.scan(PLANNED, 0);
        assertRejected(
                "malformed",
                core.measure(scan.toBuilder().setPointsM(4, Float.NaN).build()));
        assertRejected(
                "malformed", core.measure(scan.toBuilder().addConfidences(1).build()));
        assertRejected("malformed", core.measure(scan.toBuilder().clearTools().build()));
    }

    @Test
    void refusesASetupThatCannotBeMeant() {
        for (RegistrationSetup.Builder bad : new RegistrationSetup.Builder[] {
            RegistrationSetup.newBuilder(),
            SETUP.toBuilder().setTargetLabel(7),
            SETUP.toBuilder().setLabels(SETUP.getLabels().substring(1)),
            SETUP.toBuilder().setScrewLengthM(45),
            SETUP.toBuilder().setBeamLateralSigmaM(0.5),
            SETUP.toBuilder().setMethodValue(9)
        }) {
            assertThrows(IllegalArgumentException.class, () -> new RegistrationCore(bad.build()));
        }
    }

    private static BoneSurface blurred(double deviationMetres, int frame) {
        var random = new Random(frame + 100);
        return HILLS.scan(PLANNED, frame, depth -> depth + deviationMetres * random.nextGaussian());
    }

    private static BoneSurface within(BoneSurface whole, double halfX, double halfY) {
        BoneSurface.Builder patch = whole.toBuilder().clearPointsM().clearConfidences();
        for (int n = 0; n < whole.getConfidencesCount(); n++) {
            if (Math.abs(whole.getPointsM(3 * n)) < halfX && Math.abs(whole.getPointsM(3 * n + 1)) < halfY) {
                patch.addAllPointsM(whole.getPointsMList().subList(3 * n, 3 * n + 3))
                        .addConfidences(1);
            }
        }
        return patch.build();
    }

    private static double hillsAcross(double x) {
        return 38 + 7 * Math.sin(x / 9) + 2 * Math.cos(x / 5.3);
    }

    private static void assertRejected(String reason, Measurement measurement) {
        assertTrue(
                measurement.getRejection().startsWith(reason), measurement.getRejection() + measurement.getQuality());
        assertTrue(RejectionCauses.words(measurement.getRejectionCause()).startsWith(reason));
    }

    private static Vec3 direction(Random random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
    }
}
