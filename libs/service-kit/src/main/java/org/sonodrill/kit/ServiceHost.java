package org.sonodrill.kit;

import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.micronaut.context.ApplicationContext;
import io.micronaut.context.RuntimeBeanDefinition;
import io.micronaut.grpc.server.GrpcEmbeddedServer;
import io.micronaut.grpc.server.GrpcServerConfiguration;
import io.netty.handler.ssl.SslContext;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.instrumentation.jvm.JvmMetrics;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;

/**
 * Runs one service in a Micronaut context of its own, with gRPC health and reflection, and Prometheus metrics. The
 * health of "" is readiness; that of "liveness" is SERVING for as long as the process answers.
 */
public final class ServiceHost implements AutoCloseable {
    static final int MAX_MESSAGE_BYTES = 32 << 20;

    private static final int MAX_SMALL_REQUEST_BYTES = 1 << 20;
    private static final int MAX_HEADER_BYTES = 8 << 10;
    private static final int MAX_CALLS_PER_CONNECTION = 64;

    private final ServiceContext context;
    private final InetSocketAddress address;
    private final int metricsPort;

    private ServiceHost(ServiceContext context, InetSocketAddress address, int metricsPort) {
        this.context = context;
        this.address = address;
        this.metricsPort = metricsPort;
    }

    /** Starts to listen on loopback, without TLS. */
    public static ServiceHost start(
            String name,
            InetSocketAddress listen,
            int metricsPort,
            LiveClock clock,
            Function<ServiceContext, ? extends Service> shell) {
        return start(name, listen, metricsPort, clock, Credentials.NONE, shell);
    }

    /**
     * Starts to listen; port 0 picks a free one. Throws BadInputException if an address cannot be bound, or is not
     * loopback and there are no credentials.
     */
    public static ServiceHost start(
            String name,
            InetSocketAddress listen,
            int metricsPort,
            LiveClock clock,
            Credentials credentials,
            Function<ServiceContext, ? extends Service> shell) {
        Optional<SslContext> tls = credentials.toListen(name, listen);
        var context = new ServiceContext(name, clock, credentials);
        try {
            requireFree(name, listen);
            JvmMetrics.builder().register(context.registry());
            Service service = shell.apply(context);
            int port = serveGrpc(listen, service, context, builder -> {
                limit(builder, name);
                tls.ifPresent(given -> builder.sslContext(given).intercept(new Access(context.registry())));
            });
            // Last, so that /livez answers only once gRPC does.
            HTTPServer status = context.own(StatusPort.open(
                    name,
                    new InetSocketAddress(listen.getAddress(), metricsPort),
                    context.registry(),
                    service::isReady));
            return new ServiceHost(context, new InetSocketAddress(listen.getAddress(), port), status.getPort());
        } catch (RuntimeException e) {
            context.close();
            throw e;
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    public int metricsPort() {
        return metricsPort;
    }

    private static int serveGrpc(
            InetSocketAddress listen, Service service, ServiceContext context, Consumer<NettyServerBuilder> settings) {
        DisconnectLogFilter.keepOutOfTheLog();
        var health = new HealthStatusManager();
        health.setStatus("", ServingStatus.NOT_SERVING);
        health.setStatus("liveness", ServingStatus.SERVING);
        ApplicationContext micronaut = context.own(ApplicationContext.builder()
                .deduceEnvironment(false)
                .environmentPropertySource(false)
                .banner(false)
                .properties(Map.of(
                        "grpc.server.host",
                        listen.getAddress().getHostAddress(),
                        "grpc.server.port",
                        listen.getPort(),
                        // Micronaut's own health service would answer SERVING from the start.
                        "grpc.server.health.enabled",
                        false))
                .beanDefinitions(
                        bean("service", service),
                        bean("recording", context.events()),
                        bean("health", health.getHealthService()),
                        bean("reflection", ProtoReflectionServiceV1.newInstance()))
                .start());
        context.repeat(
                "health",
                Duration.ofMillis(100),
                () -> health.setStatus("", service.isReady() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING));
        GaugeWithCallback.builder()
                .name("sonodrill_ready")
                .help("1 while the service is warmed up, with valid data flowing.")
                .callback(gauge -> gauge.call(service.isReady() ? 1 : 0))
                .register(context.registry());
        settings.accept((NettyServerBuilder)
                micronaut.getBean(GrpcServerConfiguration.class).getServerBuilder());
        GrpcEmbeddedServer embedded = micronaut.getBean(GrpcEmbeddedServer.class);
        embedded.start();
        Server server = embedded.getServer();
        // Streams never end by themselves, so a graceful stop would leave their watchers waiting.
        context.own(() -> server.shutdownNow().awaitTermination(2, TimeUnit.SECONDS));
        return server.getPort();
    }

    private static RuntimeBeanDefinition<BindableService> bean(String name, BindableService service) {
        return RuntimeBeanDefinition.builder(BindableService.class, () -> service)
                .named(name)
                .singleton(true)
                .build();
    }

    /** Only the two services that are sent a patient's anatomy take large requests. */
    private static void limit(NettyServerBuilder builder, String name) {
        boolean takesAnatomy =
                name.equals(Identity.REGISTRATION.toString()) || name.equals(Identity.ESTIMATOR_MPC.toString());
        builder.maxInboundMessageSize(takesAnatomy ? MAX_MESSAGE_BYTES : MAX_SMALL_REQUEST_BYTES)
                .maxInboundMetadataSize(MAX_HEADER_BYTES)
                .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
                .permitKeepAliveTime(Peer.KEEP_ALIVE_SECONDS / 2, TimeUnit.SECONDS)
                .keepAliveTime(Peer.KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
    }

    /** Finds a taken port before anything starts, and before Micronaut can log a stack trace about it. */
    private static void requireFree(String name, InetSocketAddress listen) {
        try (var probe = new ServerSocket()) {
            probe.bind(listen);
        } catch (IOException e) {
            throw BadInputException.cannotListen(name, listen, e);
        }
    }

    @Override
    public void close() {
        context.close();
    }
}
