package org.sonodrill.operation.wiring;

import static org.sonodrill.operation.wiring.Endpoint.DRILL_ARM;
import static org.sonodrill.operation.wiring.Endpoint.PROBE_ARM;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.estimator.SolverClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.robot.RobotGatewayService;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.v1.Arm;

/**
 * Starts any of the five services in this process, each in a Micronaut context of its own, with one clock for all.
 *
 * @param detector is asked only when segmentation starts; what it gives stays the caller's to close
 */
@API(status = API.Status.INTERNAL)
public record Services(Addresses at, Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
    /** Starts one service, and notes in the addresses the ports that it got. */
    public ServiceHost start(Endpoint service, int metricsPort, Credentials credentials) {
        return start(service, metricsPort, credentials, clock);
    }

    ServiceHost start(Endpoint service, int metricsPort, Credentials credentials, Clock solverClock) {
        Map<String, Object> settings = at.asSettings();
        settings.put("metrics-port", metricsPort);
        settings.put("fri", dialect);
        List<Object> parts = new ArrayList<>(List.of(clock, credentials, new SolverClock(solverClock)));
        if (service == Endpoint.SEGMENTATION) {
            parts.add(detector.get());
        }
        ServiceHost host = ServiceHost.start(service.identity(), settings, parts);
        at.bound(service, host.address());
        if (host.service() instanceof RobotGatewayService gateway) {
            at.bound(DRILL_ARM, gateway.addressOf(Arm.ARM_DRILL));
            at.bound(PROBE_ARM, gateway.addressOf(Arm.ARM_PROBE));
        }
        return host;
    }
}
