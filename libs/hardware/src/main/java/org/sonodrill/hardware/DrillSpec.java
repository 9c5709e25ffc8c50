package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/**
 * A drill: a bare bit from the tip back to the chuck, and a cylindrical body from there to the flange.
 *
 * @param maxForceNewtons a greater force on the drill latches a hold
 * @param maxMomentNewtonMetres as does a greater moment about the flange
 */
@API(status = INTERNAL)
public record DrillSpec(
        double bitLengthMetres,
        double bitRadiusMetres,
        double bodyLengthMetres,
        double bodyRadiusMetres,
        double kilograms,
        double maxForceNewtons,
        double maxMomentNewtonMetres) {
    public static final DrillSpec DEFAULT = new DrillSpec(0.200, 0.002, 0.080, 0.018, 1.5, 50, 15);

    public DrillSpec {
        Require.positive("the bit's length", bitLengthMetres);
        Require.positive("the bit's radius", bitRadiusMetres);
        Require.positive("the length of the drill's body", bodyLengthMetres);
        Require.positive("the radius of the drill's body", bodyRadiusMetres);
        Require.positive("the drill's mass", kilograms);
        Require.positive("the drill's force limit", maxForceNewtons);
        Require.positive("the drill's moment limit", maxMomentNewtonMetres);
    }

    public double bitDiameterMetres() {
        return 2 * bitRadiusMetres;
    }

    /** Returns the length from the tip to the flange. */
    public double lengthMetres() {
        return bitLengthMetres + bodyLengthMetres;
    }
}
