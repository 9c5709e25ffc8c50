package org.sonodrill.estimator.corridor;

import org.sonodrill.estimator.control.Limits;

/**
 * The nominal tip's depth. Each step goes as far as the feed limits allow while a gentle stop before the next limit
 * stays possible, which is all that a receding horizon has to decide on a fixed line.
 */
final class NominalDepth {
    private static final double METRES_PER_SECOND_SQUARED = 0.020;

    /** Bone may begin this far before the planned entry. */
    private static final double ENTRY_DOUBT_METRES = 0.002;

    private final double periodSeconds;
    private final double slowFromMetres;
    private final double lastingLimitMetres;
    private final double briefLimitMetres;
    private final double briefSeconds;
    private double xMetres;
    private double metresPerSecond;
    private double finalStretchFromSeconds = Double.POSITIVE_INFINITY;
    private boolean arrived;

    NominalDepth(CertificateInputs inputs, Tube tube, double startMetres) {
        periodSeconds = inputs.periodSeconds();
        slowFromMetres = -inputs.screwLengthMetres() - ENTRY_DOUBT_METRES - tube.aheadMetres();
        lastingLimitMetres = -CertifiedPlan.stopShortMetres(tube.aheadMetres());
        briefLimitMetres = -CertifiedPlan.stopShortMetres(tube.aheadBrieflyMetres());
        // The step back must be over by the time that the stay has run out.
        briefSeconds = tube.finalStretchSeconds() - 2 * periodSeconds;
        xMetres = startMetres;
    }

    double xMetres() {
        return xMetres;
    }

    boolean hasArrived() {
        return arrived;
    }

    boolean mayBeInBone() {
        return xMetres >= slowFromMetres;
    }

    boolean isInFinalStretch() {
        return xMetres > lastingLimitMetres;
    }

    double goalMetres() {
        return briefLimitMetres;
    }

    /**
     * Takes a step. Whether or not it advances, the tip steps back to the deepest that the breath allows, and once it
     * has been in the final stretch too long.
     */
    void step(double seconds, boolean advance, double deepestMetres) {
        double limit = seconds - finalStretchFromSeconds < briefSeconds ? briefLimitMetres : lastingLimitMetres;
        Limits limits = Limits.DEFAULT;
        double allowed = Math.min(
                Math.min(
                        limits.outsideFeedMetresPerSecond(),
                        metresPerSecond + METRES_PER_SECOND_SQUARED * periodSeconds),
                Math.min(slowingTo(limits.boneFeedMetresPerSecond(), slowFromMetres), slowingTo(0, limit)));
        double before = xMetres;
        xMetres = Math.min(Math.min(limit, deepestMetres), xMetres + (advance ? allowed : 0) * periodSeconds);
        metresPerSecond = Math.max(0, xMetres - before) / periodSeconds;
        arrived = xMetres >= limit - 1e-6;
        if (isInFinalStretch()) {
            finalStretchFromSeconds = Math.min(finalStretchFromSeconds, seconds);
        }
    }

    /** Returns the fastest step from which the feed can still be slowed to a speed by a place. */
    private double slowingTo(double speed, double placeMetres) {
        // v² − speed² = 2a·(distance − v·T/2)
        double distance = Math.max(0, placeMetres - xMetres);
        double half = METRES_PER_SECOND_SQUARED * periodSeconds / 2;
        double fastest = Math.sqrt(half * half + speed * speed + 2 * METRES_PER_SECOND_SQUARED * distance) - half;
        return Math.max(speed, speed == 0 ? fastest : Math.min(fastest, distance / periodSeconds));
    }
}
