package org.sonodrill.kit;

import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.security.cert.X509Certificate;
import java.util.EnumSet;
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
    private static final Set<Identity> READERS = EnumSet.complementOf(EnumSet.of(Identity.TRITON));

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

    /** The rule goes by the kind of method, so that a new one is closed to all but one identity from the start. */
    static Set<Identity> callersOf(MethodDescriptor<?, ?> method) {
        String name = String.valueOf(method.getBareMethodName());
        if (RecordingGrpc.SERVICE_NAME.equals(method.getServiceName())) {
            return Set.of(Identity.OPERATOR);
        }
        if (method.getFullMethodName().startsWith("grpc.") || name.startsWith("Watch") || name.startsWith("Get")) {
            return READERS;
        }
        if (!RobotGatewayGrpc.SERVICE_NAME.equals(method.getServiceName()) || name.equals("Prepare")) {
            return Set.of(Identity.OPERATOR);
        }
        // The operator must be able to stop the arm when the controller no longer answers.
        return name.equals("Hold") ? Set.of(Identity.ESTIMATOR_MPC, Identity.OPERATOR) : Set.of(Identity.ESTIMATOR_MPC);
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
