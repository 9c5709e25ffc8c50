package org.sonodrill.estimator.corridor;

import java.util.OptionalDouble;
import org.sonodrill.geometry.DrillState;

/**
 * How far the true drill strays from the nominal one, missed frames and holds included. All these bounds hold together
 * for a whole operation, except with the risk of its inputs.
 */
interface Tube {
    /** Of the risk, the walls get this share and the depth the rest. */
    double WALLS_SHARE = 0.5;

    static Tube of(CertificateInputs inputs) {
        return inputs.noise()
                .operation()
                .filter(unused -> inputs.uses(Ablation.PEAKS))
                .<Tube>map(peaks -> new PeakTube(inputs, peaks))
                .orElseGet(() -> new StepTube(inputs));
    }

    /** Returns the tube without the errors that no measurement shows. */
    default Tube measurable() {
        return this;
    }

    /** Of the shaft, towards a side of the gauge. */
    double sidewaysMetres(int side, double pastEntryMetres);

    /** Of the tip, at all times. */
    double aheadMetres();

    /** Of the tip, during one stay that lasts no longer than {@link #finalStretchSeconds}. */
    double aheadBrieflyMetres();

    double finalStretchSeconds();

    /** Of the tip. No constraint rests on it. */
    double behindMetres();

    /** Of the shaft's tilt. No constraint rests on it. */
    double tiltRadians(int side);

    /** The mean of the measured state less the true one. */
    DrillState bias();

    /** Says whether these bounds are for a predicted estimate of the bone's pose. */
    boolean isForPrediction();

    /** Returns the most that a row of the gauge should read on a measured deviation, if the noise model is true. */
    double measuredMetres(int row);

    /** Returns the most that the bone is taken to move. */
    Breathing breathing();

    /** Returns the share of every bound that is allowed for an arm that yields. */
    double yieldMetres();

    /** Returns the most that the arm may stray from its commands, if the bounds rest on such a limit being enforced. */
    OptionalDouble armErrorLimitMetres();
}
