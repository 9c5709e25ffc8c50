package org.sonodrill.study.run;

import java.util.function.Supplier;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.segmentation.BoneDetector;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.wiring.Services}
 */
@Deprecated
public record Services(Addresses at, Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
    public ServiceHost start(Endpoint service, int metricsPort, Credentials credentials) {
        return current().start(service.current(), metricsPort, credentials);
    }

    org.sonodrill.operation.wiring.Services current() {
        return new org.sonodrill.operation.wiring.Services(at.current, dialect, detector, clock);
    }
}
