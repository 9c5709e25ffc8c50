package org.sonodrill.estimator;

import org.apiguardian.api.API;
import org.sonodrill.clock.Clock;

/** Handed to estimator-mpc as it is wired, this gives the controller's solver a clock other than the service's. */
@API(status = API.Status.INTERNAL)
public record SolverClock(Clock clock) {}
