package org.sonodrill.operation.wiring;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToIntFunction;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.kit.HostPort;

/** Where each endpoint is. A process listens on its own entries and connects to the others. */
@API(status = API.Status.INTERNAL)
public final class Addresses {
    private static final String LOOPBACK = "127.0.0.1";

    private final Map<Endpoint, InetSocketAddress> set = new ConcurrentHashMap<>();
    private final Map<Endpoint, String> peers = new ConcurrentHashMap<>();
    private final ToIntFunction<Endpoint> otherwise;
    private @Nullable String listenHost;

    private Addresses(ToIntFunction<Endpoint> otherwise) {
        this.otherwise = otherwise;
    }

    /** Returns the default ports, on loopback. */
    public static Addresses defaults() {
        return new Addresses(Endpoint::defaultPort);
    }

    /** Returns addresses on loopback whose ports are picked, and noted here, as each endpoint starts to listen. */
    public static Addresses anyFreePorts() {
        return new Addresses(endpoint -> 0);
    }

    public void set(Endpoint endpoint, InetSocketAddress address) {
        set.put(endpoint, address);
    }

    /** Returns the address as given. A host name stays unresolved, as its owner may not be up yet. */
    public InetSocketAddress of(Endpoint endpoint) {
        return set.getOrDefault(endpoint, InetSocketAddress.createUnresolved(LOOPBACK, otherwise.applyAsInt(endpoint)));
    }

    /** Names the only host from which an arm's FRI datagrams are taken. */
    public void setPeer(Endpoint arm, String host) {
        peers.put(arm, host);
    }

    String peerOf(Endpoint arm) {
        return peers.getOrDefault(arm, LOOPBACK);
    }

    /** Makes this process listen on one interface, or on all, whatever host the others know it by. */
    public void listenOn(String host) {
        listenHost = host;
    }

    /** Returns the address for this process to bind. */
    public InetSocketAddress listening(Endpoint endpoint) {
        return HostPort.toBind(endpoint.toString(), of(endpoint), listenHost);
    }

    /** Returns the address for this process to bind for something that no other process needs to find. */
    public InetSocketAddress listening(int port) {
        return HostPort.toBind("this process", InetSocketAddress.createUnresolved(LOOPBACK, port), listenHost);
    }

    /** Notes the port that an endpoint of this process has got. */
    public void bound(Endpoint endpoint, InetSocketAddress address) {
        set(endpoint, InetSocketAddress.createUnresolved(of(endpoint).getHostString(), address.getPort()));
    }

    public InetSocketAddress resolved(Endpoint endpoint) {
        return HostPort.toBind(endpoint.toString(), of(endpoint), null);
    }

    /** As {@link #resolved}, but waits a minute for a name: a container has none until it has started. */
    public InetSocketAddress awaited(Endpoint endpoint) throws InterruptedException {
        for (int second = 0;
                second < 60 && new InetSocketAddress(of(endpoint).getHostString(), 0).isUnresolved();
                second++) {
            Thread.sleep(1000);
        }
        return resolved(endpoint);
    }

    /** Returns all of this as the settings that a service is wired from. */
    public Map<String, Object> asSettings() {
        Map<String, Object> settings = new HashMap<>();
        for (Endpoint endpoint : Endpoint.values()) {
            settings.put("address." + endpoint, HostPort.text(of(endpoint)));
        }
        for (Endpoint arm : List.of(Endpoint.DRILL_ARM, Endpoint.PROBE_ARM)) {
            settings.put(arm + "-peer", peerOf(arm));
        }
        if (listenHost != null) {
            settings.put("listen", listenHost);
        }
        return settings;
    }

    public String describe(Endpoint endpoint) {
        return endpoint + " at " + of(endpoint).getHostString() + ":"
                + of(endpoint).getPort();
    }
}
