package org.sonodrill.estimator.corridor;

import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.Limits;
import org.sonodrill.geometry.Vec3;

/**
 * The nominal tip's depth. Each step goes as far as the feed limits allow while a gentle stop before the next limit
 * stays possible, which is all that a receding horizon has to decide on a fixed line.
 */
final class NominalDepth {
    private static final double METRES_PER_SECOND_SQUARED = 0.020;

    /** Bone may begin this far before the planned entry. */
    private static final double ENTRY_DOUBT_METRES = 0.002;

    /** From the goal, so that an arm that is stopped there leaves room for a deep breath. */
    private static final double BACK_OFF_METRES = 0.005;

    private static final double OUT_OF_BONE_METRES_PER_SECOND = 0.010;
    private static final double OUT_OF_TISSUE_METRES_PER_SECOND = 0.020;

    /** Where the drill waits for leave to cut, before the first place at which it may meet bone. */
    private static final double WAITING_METRES = 0.001;

    /** Around the planned entry: bone may lie a little off, and on a slope the bit cuts all round only some way in. */
    private static final double SEATING_FROM_METRES = -0.002;

    private static final double SEATING_TO_METRES = 0.004;

    private final CertificateInputs inputs;
    private final double periodSeconds;
    private final ForceFeed byForce;
    private double slowFromMetres;
    private double lastingLimitMetres;
    private double briefLimitMetres;
    private double briefSeconds;

    private double xMetres;
    private double metresPerSecond;
    private double finalStretchFromSeconds = Double.POSITIVE_INFINITY;
    private boolean arrived;
    private boolean cut;
    private boolean leaving;
    private double turnedBackAtMetres = Double.POSITIVE_INFINITY;

    NominalDepth(CertificateInputs inputs, Tube tube, double startMetres) {
        this.inputs = inputs;
        periodSeconds = inputs.periodSeconds();
        byForce = new ForceFeed(periodSeconds);
        xMetres = startMetres;
        keepTo(tube);
    }

    /** Sets the limits, which move back when the tube is widened. */
    void keepTo(Tube tube) {
        slowFromMetres = -inputs.screwLengthMetres() - ENTRY_DOUBT_METRES - tube.aheadMetres();
        lastingLimitMetres = -CertifiedPlan.stopShortMetres(tube.aheadMetres());
        briefLimitMetres = -CertifiedPlan.stopShortMetres(tube.aheadBrieflyMetres());
        // The step back must be over by the time that the stay has run out.
        briefSeconds = tube.finalStretchSeconds() - 2 * periodSeconds;
    }

    /** Takes the force on the drill in its own frame; null if no sensor measures it. */
    void onForce(@Nullable Vec3 newtons) {
        byForce.observe(newtons);
    }

    /** Starts from rest, where a drill that has yielded is found. */
    void restartAt(double metres) {
        xMetres = metres;
        metresPerSecond = 0;
    }

    /** Says whether the tip has ever been where it may have met bone. */
    boolean hasCut() {
        return cut;
    }

    boolean isAdvancing() {
        return metresPerSecond > 0 && !leaving;
    }

    /** Says whether the tip has turned back for good. */
    boolean isLeaving() {
        return leaving;
    }

    /** Takes the tip's depth for the goal, which it then backs off from. */
    void finishHere() {
        arrived = true;
        turnedBackAtMetres = xMetres;
    }

    /** Returns how long the way out of the bone would take from here. */
    double wayOutSeconds() {
        return Math.max(0, xMetres - slowFromMetres) / OUT_OF_BONE_METRES_PER_SECOND;
    }

    /** Takes a step on the way out. */
    void retract() {
        leaving = true;
        xMetres -= (mayBeInBone() ? OUT_OF_BONE_METRES_PER_SECOND : OUT_OF_TISSUE_METRES_PER_SECOND) * periodSeconds;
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
    void step(double seconds, boolean advance, boolean mayCut, double deepestMetres) {
        leaving |= arrived && inputs.uses(Ablation.BACK_OFF);
        if (leaving) {
            double backedOff = Math.min(briefLimitMetres, turnedBackAtMetres) - BACK_OFF_METRES;
            xMetres = Math.min(xMetres, Math.max(backedOff, xMetres - OUT_OF_BONE_METRES_PER_SECOND * periodSeconds));
            return;
        }
        double goal = seconds - finalStretchFromSeconds < briefSeconds ? briefLimitMetres : lastingLimitMetres;
        double limit = mayCut || cut ? goal : Math.max(xMetres, slowFromMetres - WAITING_METRES);
        Limits limits = Limits.DEFAULT;
        double allowed = Math.min(
                Math.min(
                        limits.outsideFeedMetresPerSecond(),
                        metresPerSecond + METRES_PER_SECOND_SQUARED * periodSeconds),
                Math.min(slowingTo(limits.boneFeedMetresPerSecond(), slowFromMetres), slowingTo(0, limit)));
        allowed = inputs.mechanics().givesWay() ? Math.min(allowed, byForce.cuttingMetresPerSecond()) : allowed;
        if (inputs.mechanics().seatsBit() && xMetres < SEATING_TO_METRES - inputs.screwLengthMetres()) {
            allowed = Math.min(
                    allowed,
                    slowingTo(byForce.seatingMetresPerSecond(), SEATING_FROM_METRES - inputs.screwLengthMetres()));
        }
        double before = xMetres;
        xMetres = Math.min(Math.min(limit, deepestMetres), xMetres + (advance ? allowed : 0) * periodSeconds);
        metresPerSecond = Math.max(0, xMetres - before) / periodSeconds;
        arrived = xMetres >= goal - 1e-6;
        cut |= mayBeInBone();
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
