package org.sonodrill.estimator;

import org.apiguardian.api.API;
import org.sonodrill.clock.Clock;

/** Handed to estimator-mpc as it is wired, this gives the procedure a clock other than the service's. */
@API(status = API.Status.INTERNAL)
public record ProcedureClock(Clock clock) {}
