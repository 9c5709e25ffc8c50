package org.sonodrill.planning.construct;

import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.planning.Assumptions;

/**
 * What all of a patient's screws share.
 *
 * @param assumptions those of each case, and so with one screw's share of the risk
 */
public record PlanSettings(
        Catalogue catalogue, double drillDiameterMetres, ProbeKind probe, ProbeHolder holder, Assumptions assumptions) {}
