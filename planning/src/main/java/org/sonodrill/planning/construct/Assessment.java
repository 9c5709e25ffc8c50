package org.sonodrill.planning.construct;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is measured of one screw, as people read it. Angles are in the vertebra's own axes.
 *
 * @param drillClearanceMm the thinnest wall that the drill leaves, from 8 mm past the entry to the tip
 * @param screwClearanceMm the same for the screw
 * @param convergenceDeg positive towards the midline
 * @param sagittalDeg against the endplates, positive if the tip is the more cranial
 * @param pedicleWidthMm at the isthmus, whatever the axis; 0 if the label has no isthmus
 * @param frontCortexMm the bone straight ahead of the tip
 * @param bodyDepthPercent how far the tip lies from the body's back wall to its front
 * @param density absent without a CT of the patient
 */
public record Assessment(
        double drillClearanceMm,
        double screwClearanceMm,
        Walls screwWallsMm,
        double convergenceDeg,
        double sagittalDeg,
        double pedicleWidthMm,
        double pedicleHeightMm,
        double frontCortexMm,
        double bodyDepthPercent,
        @Nullable Density density,
        Approach approach,
        Gaps gapsMm,
        List<Finding> findings) {
    /** The bone beside the screw, negative where it breaches. The drill has half the difference of the diameters more. */
    public record Walls(double medial, double lateral, double cranial, double caudal) {}

    /**
     * Mean Hounsfield units within the thread.
     *
     * @param profileHu one for each millimetre from the entry
     */
    public record Density(double meanHu, double pedicleHu, double bodyHu, List<Double> profileHu) {}

    /**
     * The way from the skin to the bone. Without a CT of the patient, nothing is known of it.
     *
     * @param bitLengthMm from the skin to the tip, which the bit must reach out of its chuck
     * @param leavesCtRasMm where the way leaves the CT, if it does so before it reaches the skin
     */
    public record Approach(
            @Nullable List<Double> skinEntryRasMm,
            @Nullable Double bitLengthMm,
            @Nullable List<Double> leavesCtRasMm) {}

    /**
     * The room about the implant, negative where it overlaps. Gaps to bone count up to 5 mm.
     *
     * @param shank from all that lies between the entry and the head to another labelled bone
     * @param jointAbove from any part to the vertebra above; absent if that is not labelled
     * @param otherScrew from the thread to the nearest other; absent if there is none
     */
    public record Gaps(
            double shank,
            double head,
            double driver,
            @Nullable Double jointAbove,
            @Nullable Double otherScrew,
            @Nullable Double otherHead) {}

    /** Returns the findings that keep the screw out of a construct. */
    public List<Finding> objections() {
        return findings.stream().filter(Finding::forbids).toList();
    }
}
