package org.sonodrill.operation.wiring;

import static org.sonodrill.operation.wiring.Endpoint.DRILL_ARM;
import static org.sonodrill.operation.wiring.Endpoint.PROBE_ARM;
import static org.sonodrill.operation.wiring.Endpoint.REGISTRATION;
import static org.sonodrill.operation.wiring.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.operation.wiring.Endpoint.SCANNER;
import static org.sonodrill.operation.wiring.Endpoint.SEGMENTATION;
import static org.sonodrill.operation.wiring.Endpoint.TRACKER;
import static org.sonodrill.operation.wiring.Endpoint.TRACKING_GATEWAY;

import java.util.List;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.estimator.EstimatorMpcService;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.registration.RegistrationService;
import org.sonodrill.robot.RobotGatewayService;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationService;
import org.sonodrill.tracking.TrackingGatewayService;
import org.sonodrill.v1.Arm;

/**
 * Starts any of the five services, wired to its neighbours.
 *
 * @param detector is asked only when segmentation starts; what it gives stays the caller's to close
 */
@API(status = API.Status.INTERNAL)
public record Services(Addresses at, Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
    /** Starts one service, and notes in the addresses the ports that it got. */
    public ServiceHost start(Endpoint service, int metricsPort, Credentials credentials) {
        return start(service, metricsPort, credentials, clock);
    }

    ServiceHost start(Endpoint service, int metricsPort, Credentials credentials, Clock estimatorClock) {
        ServiceHost host = ServiceHost.start(
                service.toString(),
                at.listening(service),
                metricsPort,
                clock,
                credentials,
                context -> shell(service, context, estimatorClock));
        at.bound(service, host.address());
        return host;
    }

    private Service shell(Endpoint service, ServiceContext context, Clock estimatorClock) {
        return switch (service) {
            case TRACKING_GATEWAY -> new TrackingGatewayService(context, List.of(at.of(SCANNER), at.of(TRACKER)));
            case SEGMENTATION -> new SegmentationService(context, at.of(TRACKING_GATEWAY), detector.get());
            case REGISTRATION -> new RegistrationService(context, at.of(SEGMENTATION));
            case ESTIMATOR_MPC ->
                new EstimatorMpcService(
                        context, estimatorClock, at.of(TRACKING_GATEWAY), at.of(REGISTRATION), at.of(ROBOT_GATEWAY));
            case ROBOT_GATEWAY -> {
                var gateway = new RobotGatewayService(
                        context,
                        dialect,
                        at.listening(DRILL_ARM),
                        at.peerOf(DRILL_ARM),
                        at.listening(PROBE_ARM),
                        at.peerOf(PROBE_ARM),
                        at.of(TRACKING_GATEWAY));
                at.bound(DRILL_ARM, gateway.addressOf(Arm.ARM_DRILL));
                at.bound(PROBE_ARM, gateway.addressOf(Arm.ARM_PROBE));
                yield gateway;
            }
            default -> throw new IllegalArgumentException(service + " is not a service");
        };
    }
}
