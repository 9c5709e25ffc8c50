package org.sonodrill.evaluation.run;

import org.apiguardian.api.API;

/** What the operator of a lock-step run does. Each of them has the drill retracted after the goal. */
@API(status = API.Status.INTERNAL)
public enum Attendance {
    /** Leaves a drill where an abort has left it, as an unattended live run does. */
    NONE,
    /** Has it retracted after an abort too. */
    RETRACTS,
    /** Also resumes each hold as soon as that is allowed, after a fresh registration and without a certificate if need be. */
    RESUMES
}
