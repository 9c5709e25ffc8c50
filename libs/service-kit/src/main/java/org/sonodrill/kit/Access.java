package org.sonodrill.kit;

import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.security.cert.X509Certificate;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.sonodrill.v1.ArbitrationGrpc;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.RecordingGrpc;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.TrackingGatewayGrpc;

/** Who may call what under mutual TLS. A call is judged before any of its messages is read. */
final class Access implements ServerInterceptor {
    private static final Map<String, Identity> SERVERS = Map.of(
            TrackingGatewayGrpc.SERVICE_NAME, Identity.TRACKING_GATEWAY,
            SegmentationGrpc.SERVICE_NAME, Identity.SEGMENTATION,
            RegistrationGrpc.SERVICE_NAME, Identity.REGISTRATION,
            EstimatorMpcGrpc.SERVICE_NAME, Identity.ESTIMATOR_MPC,
            RobotGatewayGrpc.SERVICE_NAME, Identity.ROBOT_GATEWAY);
    private static final Map<String, Set<Identity>> CALLERS = callers();

    private final Counter denied;

    Access(PrometheusRegistry registry) {
        denied = Counter.builder()
                .name("sonodrill_calls_denied_total")
                .help("Calls from an identity that may not make them.")
                .register(registry);
    }

    /** Returns the only service that may answer a method; empty for health and reflection, which all of them do. */
    static Optional<Identity> serverOf(MethodDescriptor<?, ?> method) {
        return Optional.ofNullable(SERVERS.get(String.valueOf(method.getServiceName())));
    }

    /** A method that the table does not list is closed to everyone. */
    static Set<Identity> callersOf(MethodDescriptor<?, ?> method) {
        return CALLERS.getOrDefault(method.getFullMethodName(), Set.of());
    }

    private static Map<String, Set<Identity>> callers() {
        Map<String, Set<Identity>> table = new HashMap<>();
        // All that an observer may call.
        Set<Identity> readers = EnumSet.complementOf(EnumSet.of(Identity.TRITON));
        allow(table, readers, HealthGrpc.SERVICE_NAME, "Check", "Watch");
        allow(table, readers, ServerReflectionGrpc.SERVICE_NAME, "ServerReflectionInfo");
        allow(table, readers, io.grpc.reflection.v1alpha.ServerReflectionGrpc.SERVICE_NAME, "ServerReflectionInfo");
        allow(table, readers, TrackingGatewayGrpc.SERVICE_NAME, "GetStatus", "WatchFaults", "WatchWrench");
        allow(table, readers, TrackingGatewayGrpc.SERVICE_NAME, "WatchVolumes", "WatchThinnedVolumes", "WatchMarkers");
        allow(table, readers, SegmentationGrpc.SERVICE_NAME, "WatchSurfaces");
        allow(table, readers, RegistrationGrpc.SERVICE_NAME, "WatchMeasurements");
        allow(table, readers, EstimatorMpcGrpc.SERVICE_NAME, "WatchStatus");
        allow(table, readers, RobotGatewayGrpc.SERVICE_NAME, "GetStatus");

        Set<Identity> operator = Set.of(Identity.OPERATOR);
        allow(table, operator, TrackingGatewayGrpc.SERVICE_NAME, "Prepare");
        allow(table, operator, RegistrationGrpc.SERVICE_NAME, "Prepare");
        allow(table, operator, RobotGatewayGrpc.SERVICE_NAME, "Prepare");
        allow(table, operator, EstimatorMpcGrpc.SERVICE_NAME, "Prepare", "Start", "Hold", "Resume", "Retract", "Abort");
        allow(table, operator, RecordingGrpc.SERVICE_NAME, "WatchEvents");

        Set<Identity> controller = Set.of(Identity.ESTIMATOR_MPC);
        allow(table, controller, RobotGatewayGrpc.SERVICE_NAME, "Command", "Resume", "Release");
        allow(table, controller, ArbitrationGrpc.SERVICE_NAME, "WatchQuestions", "Answer");

        Set<Identity> either = Set.of(Identity.ESTIMATOR_MPC, Identity.OPERATOR);
        // The operator must be able to stop the arm when the controller no longer answers.
        allow(table, either, RobotGatewayGrpc.SERVICE_NAME, "Hold");
        allow(table, either, RegistrationGrpc.SERVICE_NAME, "Search");
        return Map.copyOf(table);
    }

    /** By name, as a method's descriptor would load every service's messages into every process. */
    private static void allow(
            Map<String, Set<Identity>> table, Set<Identity> callers, String service, String... methods) {
        for (String method : methods) {
            table.put(MethodDescriptor.generateFullMethodName(service, method), callers);
        }
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        Optional<Identity> caller = identityOn(call.getAttributes());
        if (caller.filter(callersOf(call.getMethodDescriptor())::contains).isPresent()) {
            return next.startCall(call, headers);
        }
        denied.inc();
        String who = caller.map(Identity::toString).orElse("a certificate with no identity");
        call.close(
                Status.PERMISSION_DENIED.withDescription(
                        who + " may not call " + call.getMethodDescriptor().getFullMethodName()),
                new Metadata());
        return new ServerCall.Listener<>() {};
    }

    static Optional<Identity> identityOn(Attributes connection) {
        SSLSession session = connection.get(Grpc.TRANSPORT_ATTR_SSL_SESSION);
        try {
            return session == null ? Optional.empty() : Identity.in((X509Certificate) session.getPeerCertificates()[0]);
        } catch (SSLPeerUnverifiedException e) {
            return Optional.empty();
        }
    }
}
