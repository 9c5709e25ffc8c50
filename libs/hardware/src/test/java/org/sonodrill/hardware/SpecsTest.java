package org.sonodrill.hardware;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Instruments;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class SpecsTest {
    @Test
    void theGapIsFromTheBitsSurfaceToTheProbesSide() {
        Rotation down = Rotation.between(Vec3.X, Vec3.Z);
        assertEquals(
                0.010,
                ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, new Pose<>(down, new Vec3(0.040, 0, 0.05))),
                1e-12);
        assertTrue(ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, new Pose<>(down, new Vec3(0.020, 0, 0.05))) < 0);
    }

    @Test
    @SuppressWarnings("deprecation")
    void theDeprecatedShapesAreThoseOfTheDefaults() {
        DrillSpec drill = DrillSpec.DEFAULT;
        assertEquals(
                List.of(
                        drill.bitLengthMetres(),
                        drill.bitRadiusMetres(),
                        drill.bodyLengthMetres(),
                        drill.bodyRadiusMetres()),
                List.of(
                        Instruments.BIT_LENGTH,
                        Instruments.BIT_RADIUS,
                        Instruments.DRILL_BODY_LENGTH,
                        Instruments.DRILL_BODY_RADIUS));
        for (Vec3 along : List.of(Vec3.Y, Vec3.Z, new Vec3(-1, 2, 3).unit())) {
            var pose = new Pose<Frame.Probe, Frame.Drill>(Rotation.between(Vec3.X, along), new Vec3(0.04, 0.03, 0.05));
            assertEquals(ProbeSpec.DEFAULT.gapMetres(drill, pose), Instruments.gapMetres(pose));
        }
    }

    @Test
    void theProbesVolumeFillsItsFieldOfView() {
        ProbeSpec probe = ProbeSpec.DEFAULT;
        assertEquals(List.of(167, 100, 233), List.of(probe.columns(), probe.slices(), probe.samples()));
    }

    @Test
    void anImpossibleDescriptionIsRefusedByName() {
        var drill = assertThrows(
                IllegalArgumentException.class, () -> new DrillSpec(0.2, Double.NaN, 0.08, 0.018, 1.5, 50, 15));
        assertTrue(drill.getMessage().contains("the bit's radius"));
        ArmSpec usual = ArmSpec.DEFAULT;
        var arm = assertThrows(
                IllegalArgumentException.class,
                () -> new ArmSpec(usual.joints().subList(0, 6), 0.035, usual.impedance()));
        assertTrue(arm.getMessage().contains("has 6"));
    }
}
