package org.sonodrill.estimator;

import org.sonodrill.simulator.bench.GroundTruth;

/** What no service may be. It shows that the architecture's test can fail. */
public record Peeker(GroundTruth truth) {}
