package org.sonodrill.operation.run;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Channel;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;

/** The operator's connections to the five services, and the words for what goes wrong with them. */
final class Connections implements AutoCloseable {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

    /** A service that is not there fails a call at once. One that is may be cold, on a busy machine. */
    private static final Duration SLOWEST_ANSWER = Duration.ofSeconds(60);

    private static final long RETRY_MILLIS = 100;

    private final Addresses addresses;
    private final List<ClientInterceptor> interceptors;
    private final Map<Endpoint, Peer> peers = new EnumMap<>(Endpoint.class);

    /** Every channel passes through the interceptors. */
    Connections(Addresses addresses, Credentials credentials, List<ClientInterceptor> interceptors) {
        this.interceptors = interceptors;
        this.addresses = addresses;
        try {
            for (Endpoint service : Endpoint.SERVICES) {
                peers.put(service, new Peer(addresses.of(service), service.identity(), credentials));
            }
        } catch (BadInputException e) {
            close();
            throw e;
        }
    }

    Channel to(Endpoint service) {
        return ClientInterceptors.intercept(
                Objects.requireNonNull(peers.get(service)).channel(), interceptors);
    }

    Map<Endpoint, Channel> all() {
        Map<Endpoint, Channel> channels = new EnumMap<>(Endpoint.class);
        peers.keySet().forEach(service -> channels.put(service, to(service)));
        return channels;
    }

    /** Returns once every service has answered. Throws BadInputException for the first that does not. */
    void await() throws InterruptedException {
        for (Endpoint service : Endpoint.SERVICES) {
            long startedNanos = System.nanoTime();
            while (true) {
                try {
                    var unused = HealthGrpc.newBlockingStub(to(service))
                            .withDeadlineAfter(SLOWEST_ANSWER.toSeconds(), SECONDS)
                            .check(HealthCheckRequest.getDefaultInstance());
                    break;
                } catch (StatusRuntimeException e) {
                    if (System.nanoTime() - startedNanos > CONNECT_TIMEOUT.toNanos()) {
                        throw explained(service, e);
                    }
                    Thread.sleep(RETRY_MILLIS);
                }
            }
        }
    }

    /** Makes a call that must succeed before anything moves. Throws BadInputException if it does not. */
    void require(Endpoint service, Consumer<Channel> call) {
        try {
            call.accept(to(service));
        } catch (StatusRuntimeException e) {
            throw explained(service, e);
        }
    }

    /** Names the services to which there is no connection now. */
    List<String> lost() {
        return peers.entrySet().stream()
                .filter(entry -> !entry.getValue().isConnected())
                .map(entry -> addresses.describe(entry.getKey()))
                .toList();
    }

    String describe(Endpoint service) {
        return addresses.describe(service);
    }

    private BadInputException explained(Endpoint service, StatusRuntimeException e) {
        Status status = e.getStatus();
        String refusal = service + " refuses the operation: " + status.getDescription();
        return new BadInputException(
                switch (status.getCode()) {
                    case INVALID_ARGUMENT, PERMISSION_DENIED, RESOURCE_EXHAUSTED -> refusal;
                    case FAILED_PRECONDITION ->
                        refusal + ". If the drill is clear of the patient and nobody else is operating, add --abandon.";
                    default -> describe(service) + whySilent(service, status);
                },
                e);
    }

    private static String whySilent(Endpoint service, Status status) {
        for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
            if (cause instanceof SSLException) {
                return " fails the TLS handshake. Start it with --tls and the folder of " + service
                        + ", from the same run of 'sonodrill certs' as the operator's.";
            }
        }
        return " does not answer (" + status.getCode() + "). Start it with 'sonodrill serve " + service
                + "'; if it is running, give --tls to both ends or to neither.";
    }

    @Override
    public void close() {
        peers.values().forEach(Peer::close);
    }
}
