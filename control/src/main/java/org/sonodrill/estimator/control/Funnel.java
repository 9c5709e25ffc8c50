package org.sonodrill.estimator.control;

/**
 * The paper's funnel, one-sided: r ≤ c_y·(exp(−(p_x/c_x + c₂)/2) − c₁). The throat −c_y·c₁ is 4 mm, and c₂ makes it
 * 1 mm wider at the bone entry, p_x = −screw length. The radius is convex and falls with depth.
 */
public record Funnel(double screwLengthMetres) {
    public static final double THROAT_METRES = 0.004;

    private static final double FLARE_AT_ENTRY_METRES = 0.001;

    /** 2·c_x. */
    private static final double DECAY_METRES = 0.02;

    /** Returns the radius in metres at depth p_x of the screw frame, which is negative before the planned tip. */
    public double radiusAt(double px) {
        return THROAT_METRES + flareAt(px);
    }

    double slopeAt(double px) {
        return -flareAt(px) / DECAY_METRES;
    }

    private double flareAt(double px) {
        return FLARE_AT_ENTRY_METRES * Math.exp(-(px + screwLengthMetres) / DECAY_METRES);
    }
}
