package org.sonodrill.planning.construct;

import java.util.OptionalDouble;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.planning.Assumptions;

/**
 * What all of a patient's screws share.
 *
 * @param assumptions those of each case, and so with one screw's share of the risk
 */
public record PlanSettings(
        Catalogue catalogue, double drillDiameterMetres, ProbeKind probe, ProbeHolder holder, Assumptions assumptions) {
    /** Returns these settings with an even share of a patient's risk. */
    public PlanSettings sharing(double risk, int pedicles) {
        var share = OptionalDouble.of(PatientPlan.shareOf(risk, pedicles));
        return new PlanSettings(
                catalogue,
                drillDiameterMetres,
                probe,
                holder,
                new Assumptions(assumptions.noiseModelJson(), share, assumptions.budget()));
    }
}
