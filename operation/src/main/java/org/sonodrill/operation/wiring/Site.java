package org.sonodrill.operation.wiring;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;

/** Five services, in this process or in others, on which any number of operations may run one after another. */
@API(status = API.Status.INTERNAL)
public final class Site implements Switchboard, AutoCloseable {
    private final Addresses addresses;
    private final Credentials credentials;
    private final LiveClock clock;
    private final @Nullable Services own;
    private final Clock solverClock;

    /** How each of its running services is stopped. */
    private final Map<Endpoint, Runnable> running = new EnumMap<>(Endpoint.class);

    /** Set if robot-gateway is to have a process of its own. */
    private @Nullable Supplier<GatewayProcess> gatewayApart;

    private Site(
            Addresses addresses, Credentials credentials, LiveClock clock, @Nullable Services own, Clock solverClock) {
        this.addresses = addresses;
        this.credentials = credentials;
        this.clock = clock;
        this.own = own;
        this.solverClock = solverClock;
    }

    /** Uses services that are running already, on a clock of the same rate. The credentials are the operator's. */
    public static Site at(Addresses addresses, Credentials credentials, LiveClock clock) {
        return new Site(addresses, credentials, clock, null, clock);
    }

    /** Runs the services in this process, from the first operation on. Their addresses must be on loopback. */
    public static Site own(Services services) {
        return own(services, services.clock());
    }

    /** As the other {@code own}, with a clock of its own for the controller's solver. */
    public static Site own(Services services, Clock solverClock) {
        return new Site(services.at(), Credentials.NONE, services.clock(), services, solverClock);
    }

    /** As {@code own}, with robot-gateway in a process of its own, whose clock has the given rate. */
    public static Site ownForRealArms(Services services, double clockRate) {
        Site site = own(services);
        site.gatewayApart = () -> GatewayProcess.start(services.at(), services.dialect(), clockRate);
        return site;
    }

    /** Starts each of its own services that is not running; one that was stopped gets its old ports. */
    public synchronized void start() {
        Endpoint.SERVICES.forEach(this::restart);
    }

    @Override
    public synchronized void restart(Endpoint service) {
        if (own == null || running.containsKey(service)) {
            return;
        }
        if (service == Endpoint.ROBOT_GATEWAY && gatewayApart != null) {
            running.put(service, gatewayApart.get()::close);
        } else {
            running.put(service, own.start(service, 0, Credentials.NONE, solverClock)::close);
        }
    }

    /** Stops one of its own services without a word to the others, as its death would. */
    @Override
    public synchronized void kill(Endpoint service) {
        Runnable stop = running.remove(service);
        if (stop != null) {
            stop.run();
        }
    }

    /** Opens a connection of the caller's own to one of the five services, as the operator. */
    public Peer connect(Endpoint service) {
        return new Peer(addresses.of(service), service.identity(), credentials);
    }

    public Addresses addresses() {
        return addresses;
    }

    public Credentials credentials() {
        return credentials;
    }

    public LiveClock clock() {
        return clock;
    }

    @Override
    public void close() {
        for (int n = Endpoint.SERVICES.size() - 1; n >= 0; n--) {
            kill(Endpoint.SERVICES.get(n));
        }
    }
}
