package org.sonodrill.estimator.control;

/** Which noise can have shaped the error, judged by the nominal tip's depth. */
enum Zone {
    /** The true tip cannot yet have met bone. */
    OUTSIDE,
    /** Each recent step may have had either group's noise. */
    ENTERING,
    /** The true tip has been in bone for longer than errors last. */
    INSIDE
}
