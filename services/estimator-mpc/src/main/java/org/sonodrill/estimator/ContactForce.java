package org.sonodrill.estimator;

import java.util.Locale;
import java.util.Optional;
import org.sonodrill.v1.ReasonKind;
import org.sonodrill.v1.SweepProgress;

/**
 * Keeps a moving probe pressed on the skin as hard as the person who placed it did. The force is known only from the
 * arm's joints, whose error is as large as the force itself but changes little, so only its change counts.
 */
final class ContactForce {
    /** At ten targets a second, this is stable against a phantom of up to 10 N/mm. */
    private static final double METRES_PER_SECOND_PER_NEWTON = 0.0007;

    private static final double MAX_METRES_PER_SECOND = 0.008;

    /** From the depth at which it was placed, however the force reads. */
    private static final double MAX_TRAVEL_METRES = 0.008;

    /** With so much more force the probe stops sliding until it has given way. */
    private static final double WAIT_NEWTONS = 10;

    private static final double MAX_RISE_NEWTONS = 20;

    private final double placedNewtons;
    private final double placedMetres;
    private double pressMetres;
    private double riseNewtons;
    private double maxRiseNewtons;
    private double maxDropNewtons;

    /** @param placedMetres how far the probe's face lies below the CT's skin */
    ContactForce(double placedNewtons, double placedMetres) {
        this.placedNewtons = placedNewtons;
        this.placedMetres = placedMetres;
        pressMetres = placedMetres;
    }

    void onForce(double newtons) {
        riseNewtons = newtons - placedNewtons;
        maxRiseNewtons = Math.max(maxRiseNewtons, riseNewtons);
        maxDropNewtons = Math.max(maxDropNewtons, -riseNewtons);
    }

    /** Gives way to the force for a while. */
    void comply(double seconds) {
        moveBy(-METRES_PER_SECOND_PER_NEWTON * riseNewtons * seconds, seconds);
    }

    /** Goes back towards the depth at which it was placed. */
    void restore(double seconds) {
        moveBy(placedMetres - pressMetres, seconds);
    }

    boolean isRestored() {
        return Math.abs(placedMetres - pressMetres) < 1e-6;
    }

    double pressMetres() {
        return pressMetres;
    }

    boolean allowsSliding() {
        return riseNewtons < WAIT_NEWTONS;
    }

    Optional<Trouble> trouble() {
        return riseNewtons < MAX_RISE_NEWTONS
                ? Optional.empty()
                : Optional.of(Trouble.of(
                        ReasonKind.REASON_KIND_FORCE,
                        String.format(Locale.ROOT, "the probe presses %.0f N harder than it was placed", riseNewtons)));
    }

    void describe(SweepProgress.Builder progress) {
        progress.setMaxForceRiseN(maxRiseNewtons).setMaxForceDropN(maxDropNewtons);
    }

    private void moveBy(double metres, double seconds) {
        pressMetres = placedMetres
                + within(
                        MAX_TRAVEL_METRES,
                        pressMetres - placedMetres + within(MAX_METRES_PER_SECOND * seconds, metres));
    }

    private static double within(double limit, double value) {
        return Math.max(-limit, Math.min(limit, value));
    }
}
