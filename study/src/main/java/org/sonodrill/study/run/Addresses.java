package org.sonodrill.study.run;

import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.sonodrill.files.BadInputException;

/** Where each endpoint is. A process listens on its own entries and connects to the others. */
public final class Addresses {
    private static final String LOOPBACK = "127.0.0.1";

    private final Map<Endpoint, InetSocketAddress> set = new EnumMap<>(Endpoint.class);
    private final ToIntFunction<Endpoint> otherwise;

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

    InetSocketAddress resolved(Endpoint endpoint) {
        InetSocketAddress given = of(endpoint);
        var resolved = new InetSocketAddress(given.getHostString(), given.getPort());
        if (resolved.isUnresolved()) {
            throw new BadInputException("the host '" + given.getHostString() + "' of " + endpoint
                    + " is unknown. Correct it with --address " + endpoint + "=HOST:PORT.");
        }
        return resolved;
    }

    public String describe(Endpoint endpoint) {
        return endpoint + " at " + of(endpoint).getHostString() + ":"
                + of(endpoint).getPort();
    }
}
