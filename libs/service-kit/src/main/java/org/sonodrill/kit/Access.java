package org.sonodrill.kit;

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
        allow(
                table,
                EnumSet.complementOf(EnumSet.of(Identity.TRITON)),
                HealthGrpc.getCheckMethod(),
                HealthGrpc.getWatchMethod(),
                ServerReflectionGrpc.getServerReflectionInfoMethod(),
                TrackingGatewayGrpc.getGetStatusMethod(),
                TrackingGatewayGrpc.getWatchFaultsMethod(),
                TrackingGatewayGrpc.getWatchVolumesMethod(),
                TrackingGatewayGrpc.getWatchThinnedVolumesMethod(),
                TrackingGatewayGrpc.getWatchWrenchMethod(),
                SegmentationGrpc.getWatchSurfacesMethod(),
                RegistrationGrpc.getWatchMeasurementsMethod(),
                EstimatorMpcGrpc.getWatchStatusMethod(),
                RobotGatewayGrpc.getGetStatusMethod());
        allow(
                table,
                Set.of(Identity.OPERATOR),
                TrackingGatewayGrpc.getPrepareMethod(),
                RegistrationGrpc.getPrepareMethod(),
                RobotGatewayGrpc.getPrepareMethod(),
                EstimatorMpcGrpc.getPrepareMethod(),
                EstimatorMpcGrpc.getStartMethod(),
                EstimatorMpcGrpc.getHoldMethod(),
                EstimatorMpcGrpc.getResumeMethod(),
                EstimatorMpcGrpc.getRetractMethod(),
                EstimatorMpcGrpc.getAbortMethod(),
                RecordingGrpc.getWatchEventsMethod());
        allow(
                table,
                Set.of(Identity.ESTIMATOR_MPC),
                RobotGatewayGrpc.getCommandMethod(),
                RobotGatewayGrpc.getResumeMethod(),
                RobotGatewayGrpc.getReleaseMethod());
        // The operator must be able to stop the arm when the controller no longer answers.
        allow(table, Set.of(Identity.ESTIMATOR_MPC, Identity.OPERATOR), RobotGatewayGrpc.getHoldMethod());
        allow(table, Set.of(Identity.ESTIMATOR_MPC, Identity.OPERATOR), RegistrationGrpc.getSearchMethod());
        return Map.copyOf(table);
    }

    private static void allow(
            Map<String, Set<Identity>> table, Set<Identity> callers, MethodDescriptor<?, ?>... methods) {
        for (MethodDescriptor<?, ?> method : methods) {
            table.put(method.getFullMethodName(), callers);
        }
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        Optional<Identity> caller = callerOf(call);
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

    private static Optional<Identity> callerOf(ServerCall<?, ?> call) {
        SSLSession session = call.getAttributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION);
        try {
            return session == null ? Optional.empty() : Identity.in((X509Certificate) session.getPeerCertificates()[0]);
        } catch (SSLPeerUnverifiedException e) {
            return Optional.empty();
        }
    }
}
