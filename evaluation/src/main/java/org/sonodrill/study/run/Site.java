package org.sonodrill.study.run;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.segmentation.BoneDetector;

/** Five services, in this process or in others, on which any number of operations may run one after another. */
public final class Site implements Switchboard, AutoCloseable {
    private final Addresses addresses;
    private final Credentials credentials;
    private final LiveClock clock;
    private final @Nullable Services own;
    private final Mishaps mishaps;
    private final Map<Endpoint, ServiceHost> hosts = new EnumMap<>(Endpoint.class);

    private Site(Addresses addresses, Credentials credentials, LiveClock clock, @Nullable Services own) {
        this.addresses = addresses;
        this.credentials = credentials;
        this.clock = clock;
        mishaps = new Mishaps(clock);
        this.own = own == null
                ? null
                : new Services(
                        own.at(),
                        own.dialect(),
                        () -> mishaps.onServer(own.detector().get()),
                        clock);
    }

    /** Uses services that are running already, on a clock of the same rate. The credentials are the operator's. */
    public static Site at(Addresses addresses, Credentials credentials, LiveClock clock) {
        return new Site(addresses, credentials, clock, null);
    }

    /** Runs the services in this process, on free ports of the loopback interface, from the first operation on. */
    public static Site own(Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
        return own(new Services(Addresses.anyFreePorts(), dialect, detector, clock));
    }

    /** As the other {@code own}, for devices at given addresses. The services' own must be on loopback. */
    public static Site own(Services services) {
        return new Site(services.at(), Credentials.NONE, services.clock(), services);
    }

    /** Starts each of its own services that is not running; one that was stopped gets its old ports. */
    public synchronized void start() {
        Endpoint.SERVICES.forEach(this::restart);
    }

    @Override
    public synchronized void restart(Endpoint service) {
        if (own != null && !hosts.containsKey(service)) {
            hosts.put(service, own.start(service, 0, Credentials.NONE, mishaps.estimatorClock()));
        }
    }

    /** Stops one of its own services without a word to the others, as its death would. */
    @Override
    public synchronized void kill(Endpoint service) {
        ServiceHost host = hosts.remove(service);
        if (host != null) {
            host.close();
        }
    }

    Mishaps mishaps() {
        return mishaps;
    }

    /** Opens a connection of the caller's own to one of the five services, as the operator. */
    public Peer connect(Endpoint service) {
        return new Peer(addresses.of(service), service.identity(), credentials);
    }

    Addresses addresses() {
        return addresses;
    }

    Credentials credentials() {
        return credentials;
    }

    LiveClock clock() {
        return clock;
    }

    @Override
    public void close() {
        for (int n = Endpoint.SERVICES.size() - 1; n >= 0; n--) {
            kill(Endpoint.SERVICES.get(n));
        }
    }
}
