package org.sonodrill.kinematics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ArmType;

class LbrModelsTest {
    /** The lengths are the published Denavit-Hartenberg ones, and the masses the sums of lbr-stack's links 1 to 7. */
    @ParameterizedTest
    @CsvSource({
        "iiwa7, 340, 400, 19.044",
        "med7, 340, 400, 18.357",
        "iiwa 14, 360, 420, 22.849",
        "Med14, 359.5, 420, 24.154"
    })
    void eachHasItsPublishedLengthsAndMass(String model, double shoulderMm, double upperArmMm, double kilograms) {
        ArmSpec spec = ArmType.of(model, 0.152).spec();
        double square = Math.PI / 2;

        // The upper arm lies level, and the forearm and the flange hang down.
        Vec3 flange = new ArmModel(spec)
                .baseFromFlange(new double[] {0, square, 0, -square, 1, 0, 2})
                .origin();

        assertEquals(0, flange.distanceTo(Vec3.ofMillimetres(upperArmMm, 0, shoulderMm - 400 - 152)), 1e-9);
        assertEquals(
                kilograms,
                spec.joints().stream()
                        .mapToDouble(joint -> joint.link().kilograms())
                        .sum(),
                0.002);
    }

    @Test
    void theDefaultIsTheMed14ToTheLastBit() {
        assertEquals(ArmSpec.LBR_MED_14, ArmType.of("med14", 126 / 1000.0).spec());
    }
}
