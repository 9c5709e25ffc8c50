package org.sonodrill.study.report;

/** How an operation ended. This says nothing of how well the hole was drilled. */
public enum Outcome {
    /** The nominal tip came within 4 mm of the goal in time. */
    COMPLETED,
    /** The drill never started. */
    REFUSED,
    /** The drill started, and was stopped short. */
    ABORTED
}
