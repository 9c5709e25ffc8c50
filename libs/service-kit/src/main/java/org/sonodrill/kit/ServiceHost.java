package org.sonodrill.kit;

import com.google.common.base.Throwables;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.micronaut.context.ApplicationContext;
import io.micronaut.context.ApplicationContextBuilder;
import io.micronaut.context.RuntimeBeanDefinition;
import io.micronaut.context.env.PropertySource;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apiguardian.api.API;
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
    private final Service service;
    private final InetSocketAddress address;
    private final int metricsPort;

    private ServiceHost(ServiceContext context, Service service, InetSocketAddress address, int metricsPort) {
        this.context = context;
        this.service = service;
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
        var context = new ServiceContext(name, clock, credentials);
        return serve(
                context,
                micronaut().start(),
                listen,
                metricsPort,
                micronaut -> register(micronaut, "service", shell.apply(context)));
    }

    /**
     * Has Micronaut wire one of the five services, by the factory in that service's module, and starts it.
     *
     * @param settings by their names under {@link HostSettings#PREFIX}
     * @param parts take the place of what would be made from the settings, such as a clock; they stay the caller's to close
     */
    @API(status = API.Status.INTERNAL)
    public static ServiceHost start(Identity service, Map<String, Object> settings, List<Object> parts) {
        Map<String, Object> properties = new HashMap<>();
        settings.forEach((key, value) -> properties.put(HostSettings.PREFIX + "." + key, value));
        ApplicationContext micronaut = micronaut()
                .environments(service.toString())
                .properties(properties)
                .singletons(service)
                .singletons(parts.toArray())
                .start();
        try {
            HostSettings host = micronaut.getBean(HostSettings.class);
            InetSocketAddress listen = host.listeningAs(service.toString());
            return serve(
                    micronaut.getBean(ServiceContext.class),
                    micronaut,
                    listen,
                    host.metricsPort(),
                    wired -> wired.getBean(Service.class));
        } catch (RuntimeException e) {
            micronaut.close();
            throw Throwables.getCausalChain(e).stream()
                    .filter(BadInputException.class::isInstance)
                    .map(RuntimeException.class::cast)
                    .findFirst()
                    .orElse(e);
        }
    }

    /** It looks for no settings by itself: five services in one process would each take the same port from them. */
    private static ApplicationContextBuilder micronaut() {
        return ApplicationContext.builder()
                .deduceEnvironment(false)
                .enableDefaultPropertySources(false)
                .environmentPropertySource(false)
                .banner(false);
    }

    private static ServiceHost serve(
            ServiceContext context,
            ApplicationContext micronaut,
            InetSocketAddress listen,
            int metricsPort,
            Function<ApplicationContext, Service> shell) {
        String name = context.name();
        context.own(micronaut);
        try {
            Optional<SslContext> tls = context.credentials().toListen(name, listen);
            requireFree(name, listen);
            JvmMetrics.builder().register(context.registry());
            Service service = shell.apply(micronaut);
            int port = serveGrpc(micronaut, listen, service, context, builder -> {
                limit(builder, name);
                Caller.trackOn(builder);
                tls.ifPresent(given -> builder.sslContext(given).intercept(new Access(context.registry())));
            });
            // Last, so that /livez answers only once gRPC does.
            HTTPServer status = context.own(StatusPort.open(
                    name,
                    new InetSocketAddress(listen.getAddress(), metricsPort),
                    context.registry(),
                    service::isReady));
            return new ServiceHost(
                    context, service, new InetSocketAddress(listen.getAddress(), port), status.getPort());
        } catch (RuntimeException e) {
            context.close();
            throw e;
        }
    }

    @API(status = API.Status.INTERNAL)
    public Service service() {
        return service;
    }

    public InetSocketAddress address() {
        return address;
    }

    public int metricsPort() {
        return metricsPort;
    }

    private static int serveGrpc(
            ApplicationContext micronaut,
            InetSocketAddress listen,
            Service service,
            ServiceContext context,
            Consumer<NettyServerBuilder> settings) {
        DisconnectLogFilter.keepOutOfTheLog();
        var health = new HealthStatusManager();
        health.setStatus("", ServingStatus.NOT_SERVING);
        health.setStatus("liveness", ServingStatus.SERVING);
        micronaut
                .getEnvironment()
                .addPropertySource(PropertySource.of(
                        "grpc",
                        Map.of(
                                "grpc.server.host",
                                listen.getAddress().getHostAddress(),
                                "grpc.server.port",
                                listen.getPort(),
                                // Micronaut's own health service would answer SERVING from the start.
                                "grpc.server.health.enabled",
                                false)));
        register(micronaut, "recording", context.events());
        register(micronaut, "arbitration", context.guard());
        register(micronaut, "health", health.getHealthService());
        register(micronaut, "reflection", ProtoReflectionServiceV1.newInstance());
        register(micronaut, "reflection-v1alpha", olderReflection());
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

    private static <T extends BindableService> T register(ApplicationContext micronaut, String name, T service) {
        micronaut.registerBeanDefinition(RuntimeBeanDefinition.builder(BindableService.class, () -> service)
                .named(name)
                .singleton(true)
                .build());
        return service;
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

    @SuppressWarnings("deprecation") // Python's grpcio-reflection speaks no other.
    private static BindableService olderReflection() {
        return io.grpc.protobuf.services.ProtoReflectionService.newInstance();
    }
}
