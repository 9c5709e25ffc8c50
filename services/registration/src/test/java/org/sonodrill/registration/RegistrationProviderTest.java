package org.sonodrill.registration;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.registration.Phantom.HILLS;
import static org.sonodrill.registration.Phantom.PLANNED;
import static org.sonodrill.registration.Phantom.probeAt;
import static org.sonodrill.registration.Phantom.tipErrorMm;
import static org.sonodrill.v1.RejectionCause.REJECTION_CAUSE_METHOD_FAILED;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider.Aligner;
import org.sonodrill.registration.RegistrationProvider.Alignment;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;

class RegistrationProviderTest {
    private static final RegistrationSetup SETUP = HILLS.setup(null);
    private static final BoneSurface SCAN = HILLS.scan(probeAt(2, -1, 0), 0);

    private record Method(String name, Function<DistanceField, Aligner> aligner) implements RegistrationProvider {
        @Override
        public Aligner prepare(DistanceField bone) {
            return aligner.apply(bone);
        }
    }

    @Test
    void aMeasurementNamesItsMethodAndItsDetector() {
        Measurement measurement = new RegistrationCore(RegistrationMethods.select(SETUP, "maximum-overlap"))
                .measure(SCAN.toBuilder().setDetector("classical").build());

        assertEquals(0, tipErrorMm(measurement), 0.5);
        assertEquals("maximum-overlap", measurement.getRegistrationMethod());
        assertEquals("classical", measurement.getDetector());
    }

    @Test
    void anUnknownNameIsRefusedWithTheKnownOnes() {
        var refusal = assertThrows(
                IllegalArgumentException.class, () -> new RegistrationCore(RegistrationMethods.select(SETUP, "icp")));

        assertTrue(refusal.getMessage().contains("surface-fit, maximum-overlap"), refusal.getMessage());
    }

    @Test
    void aMethodThatCannotPrepareRefusesTheOperation() {
        var refusal = assertThrows(
                IllegalArgumentException.class,
                () -> new RegistrationCore(SETUP, new Method("mine", bone -> {
                    throw new NoClassDefFoundError("KdTree");
                })));

        assertTrue(refusal.getMessage().matches(".*'mine'.*KdTree.*"), refusal.getMessage());
    }

    @Test
    void aMethodThatBreaksItsContractOnceIsNotTrustedAgain() {
        var fault = new AtomicReference<Aligner>();
        var prepared = new RegistrationCore(
                SETUP,
                new Method(
                        "mine",
                        bone -> (points, start) ->
                                (fault.get() == null ? new SurfaceFit(bone) : fault.get()).align(points, start)));
        assertEquals(0, tipErrorMm(prepared.measure(SCAN)), 0.5);
        List<Aligner> faults = List.of(
                (points, start) -> null,
                (points, start) -> new Alignment(null, 1, 1, true),
                (points, start) -> new Alignment(start, Double.NaN, 1, true),
                (points, start) -> new Alignment(new Pose<>(start.rotation(), new Vec3(Double.NaN, 0, 0)), 1, 1, true),
                (points, start) -> new Alignment(new Pose<>(start.rotation(), new Vec3(1e300, 0, 0)), 1, 1, true),
                (points, start) -> new Alignment(new Pose<>(start.rotation(), points.at(-1)), 1, 1, true),
                (points, start) -> {
                    throw new StackOverflowError();
                });
        for (Aligner broken : faults) {
            RegistrationCore core = prepared.copy();
            fault.set(broken);
            Measurement first = core.measure(SCAN);
            fault.set(null);

            assertEquals(REJECTION_CAUSE_METHOD_FAILED, first.getRejectionCause());
            assertFalse(first.hasAccepted());
            assertEquals(first, core.copy().measure(SCAN));
        }
    }

    @Test
    void aConfidentMethodWithAWrongPoseDoesNotSteer() {
        var claimed = new AtomicReference<Alignment>();
        var prepared = new RegistrationCore(SETUP, new Method("mine", bone -> (points, start) -> claimed.get()));
        var random = new Random(5);
        int accepted = 0;
        for (int n = 0; n < 20; n++) {
            double size = 0.0002 * n;
            Rotation turn = Rotation.exp(gaussian(random).times(10 * size));
            Vec3 bone = new Vec3(0, 0, 0.038);
            var error = new Pose<Probe, Probe>(
                    turn, bone.minus(turn.apply(bone)).plus(gaussian(random).times(size / 4)));
            claimed.set(new Alignment(probeAt(2, -1, 0).times(error), 1, 1, true));

            Measurement measurement = prepared.startingAt(PLANNED).measure(SCAN);

            if (measurement.hasAccepted()) {
                accepted++;
                assertEquals(0, tipErrorMm(measurement), 1.25);
            }
        }
        assertTrue(accepted > 0 && accepted < 20, accepted + " accepted");
    }

    private static Vec3 gaussian(Random random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }
}
