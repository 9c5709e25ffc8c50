package org.sonodrill.operation.wiring;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.kit.Identity;

/** Every place where something listens, with its default port. */
@API(status = API.Status.INTERNAL)
public enum Endpoint {
    TRACKING_GATEWAY(7351),
    SEGMENTATION(7352),
    REGISTRATION(7353),
    ESTIMATOR_MPC(7354),
    ROBOT_GATEWAY(7355),
    /** The OpenIGTLink server that sends volumes. */
    SCANNER(18944),
    /** The OpenIGTLink server that sends marker poses and force. */
    TRACKER(18945),
    /** Where robot-gateway waits for the drill arm's FRI datagrams. */
    DRILL_ARM(30200),
    PROBE_ARM(30201);

    /** The five gRPC services, each after those that it calls. */
    public static final List<Endpoint> SERVICES =
            List.of(TRACKING_GATEWAY, SEGMENTATION, REGISTRATION, ROBOT_GATEWAY, ESTIMATOR_MPC);

    private final int defaultPort;

    Endpoint(int defaultPort) {
        this.defaultPort = defaultPort;
    }

    public static Optional<Endpoint> named(String name) {
        return Arrays.stream(values()).filter(e -> e.toString().equals(name)).findFirst();
    }

    /** Returns the identity of one of the {@link #SERVICES}. */
    public Identity identity() {
        return Identity.valueOf(name());
    }

    int defaultPort() {
        return defaultPort;
    }

    public int defaultMetricsPort() {
        return defaultPort + 2000;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
