package org.sonodrill.evaluation.gym;

import org.sonodrill.v1.EpisodeResult;

/** Drilling, which the built-in controllers can do too. */
interface DrillTask extends Task {
    /** Throws BadInputException if there is no such controller. */
    EpisodeResult run(String controller, long seed);
}
