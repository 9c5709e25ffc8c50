package org.sonodrill.estimator.corridor;

import java.util.OptionalDouble;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;

/**
 * A tube that holds the steady errors too. Ahead, it is what the certificate rests on. Sideways it holds in all
 * directions at once, which is more than the walls need: {@link BudgetedBound} judges those.
 */
final class BudgetedTube implements Tube {
    private final Tube passing;
    private final Tube usual;
    private final SteadyCovariance steady;
    private final double screwLengthMetres;
    private final double aheadAllowanceMetres;
    private final double sigmas;

    BudgetedTube(CertificateInputs inputs, BudgetedBound bound) {
        passing = Tube.of(inputs.withRisk(inputs.risk() * WALLS_SHARE / 2));
        usual = bound.usual();
        steady = bound.steady();
        screwLengthMetres = inputs.screwLengthMetres();
        aheadAllowanceMetres = bound.aheadAllowanceMetres(inputs.risk() * (1 - WALLS_SHARE));
        // The shaft's error has four degrees of freedom, and Pr{χ²₄ > r²} = (1 + r²/2)·exp(−r²/2).
        double half = 0;
        for (int n = 0; n < 20; n++) {
            half = Math.log((1 + half) / (inputs.risk() * WALLS_SHARE / 2));
        }
        sigmas = Math.sqrt(2 * half);
    }

    @Override
    public Tube measurable() {
        return passing;
    }

    @Override
    public double sidewaysMetres(int side, double pastEntryMetres) {
        return passing.sidewaysMetres(side, pastEntryMetres)
                + sigmas
                        * steady.sigma(
                                SteadyCovariance.towards(side % Gauge.SIDES, pastEntryMetres - screwLengthMetres));
    }

    @Override
    public double aheadMetres() {
        return usual.aheadMetres() + aheadAllowanceMetres;
    }

    @Override
    public double aheadBrieflyMetres() {
        return usual.aheadBrieflyMetres() + aheadAllowanceMetres;
    }

    @Override
    public double behindMetres() {
        return usual.behindMetres() + aheadAllowanceMetres;
    }

    @Override
    public double tiltRadians(int side) {
        return passing.tiltRadians(side)
                + sigmas
                        * steady.sigma(new double[] {
                            0, 0, 0, Gauge.normalZ(side % Gauge.SIDES), Gauge.normalY(side % Gauge.SIDES)
                        });
    }

    @Override
    public double finalStretchSeconds() {
        return passing.finalStretchSeconds();
    }

    @Override
    public DrillState bias() {
        return passing.bias();
    }

    @Override
    public boolean isForPrediction() {
        return passing.isForPrediction();
    }

    @Override
    public double measuredMetres(int row) {
        return passing.measuredMetres(row);
    }

    @Override
    public Breathing breathing() {
        return passing.breathing();
    }

    @Override
    public double yieldMetres() {
        return passing.yieldMetres();
    }

    @Override
    public OptionalDouble armErrorLimitMetres() {
        return passing.armErrorLimitMetres();
    }
}
