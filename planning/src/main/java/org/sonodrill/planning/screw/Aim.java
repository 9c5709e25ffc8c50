package org.sonodrill.planning.screw;

import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.hardware.DrillSpec;

/**
 * What a search wants of a line, besides a wide corridor.
 *
 * @param bitSkids whether a flat entry is preferred
 * @param cost whatever else speaks against a line, in metres of the corridor's radius
 */
@API(status = API.Status.INTERNAL)
public record Aim(
        double drillDiameterMetres,
        boolean bitSkids,
        double usualConvergenceRadians,
        double maxConvergenceRadians,
        ToDoubleFunction<ScrewAxis> cost) {
    /** Returns the aim of a lone lumbar screw, for the usual drill. */
    public static Aim lumbar(boolean bitSkids) {
        return new Aim(
                DrillSpec.DEFAULT.bitDiameterMetres(), bitSkids, Math.toRadians(15), Math.toRadians(35), axis -> 0);
    }

    public Aim plus(ToDoubleFunction<ScrewAxis> more) {
        return new Aim(
                drillDiameterMetres,
                bitSkids,
                usualConvergenceRadians,
                maxConvergenceRadians,
                axis -> cost.applyAsDouble(axis) + more.applyAsDouble(axis));
    }
}
