package org.sonodrill.console;

import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.imaging.Volume;
import org.sonodrill.v1.ProcedureSetup;

/**
 * What the page knows before the operation, in RAS metres.
 *
 * @param title the level and side, such as "L3 left"
 * @param setting a few words on what is being drilled, such as "Simulator"
 * @param targetLabel the value of the vertebra to be drilled, in the labels
 */
public record Chart(
        String title,
        String setting,
        Volume ct,
        Volume labels,
        int targetLabel,
        ScrewAxis screw,
        double drillDiameterMetres,
        ProcedureSetup procedure) {}
