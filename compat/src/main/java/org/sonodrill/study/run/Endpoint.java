package org.sonodrill.study.run;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sonodrill.kit.Identity;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.wiring.Endpoint}
 */
@Deprecated
public enum Endpoint {
    TRACKING_GATEWAY,
    SEGMENTATION,
    REGISTRATION,
    ESTIMATOR_MPC,
    ROBOT_GATEWAY,
    SCANNER,
    TRACKER,
    DRILL_ARM,
    PROBE_ARM;

    public static final List<Endpoint> SERVICES =
            List.of(TRACKING_GATEWAY, SEGMENTATION, REGISTRATION, ROBOT_GATEWAY, ESTIMATOR_MPC);

    public static Optional<Endpoint> named(String name) {
        return Arrays.stream(values())
                .filter(each -> each.toString().equals(name))
                .findFirst();
    }

    public static Endpoint of(org.sonodrill.operation.wiring.Endpoint current) {
        return valueOf(current.name());
    }

    public org.sonodrill.operation.wiring.Endpoint current() {
        return org.sonodrill.operation.wiring.Endpoint.valueOf(name());
    }

    public Identity identity() {
        return current().identity();
    }

    public int defaultMetricsPort() {
        return current().defaultMetricsPort();
    }

    @Override
    public String toString() {
        return current().toString();
    }
}
