package org.sonodrill.kit;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;

/** Reads the addresses and ports that people type. No name is looked up, as its owner may not be up yet. */
@API(status = API.Status.INTERNAL)
public final class HostPort {
    private static final Pattern ADDRESS =
            Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9][\\w.-]*))(?::(\\d{1,5}))?");
    public static final int MAX_PORT = 65_535;

    private HostPort() {}

    /** Reads HOST:PORT, [IPV6]:PORT, or a host alone, which gets the usual port. */
    public static Optional<InetSocketAddress> parse(String text, int usualPort) {
        Matcher parts = ADDRESS.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        int port = parts.group(3) == null ? usualPort : Integer.parseInt(parts.group(3));
        String host = parts.group(1) == null ? parts.group(2) : parts.group(1);
        return port > MAX_PORT ? Optional.empty() : Optional.of(InetSocketAddress.createUnresolved(host, port));
    }

    /** Writes what {@link #parse} reads. */
    public static String text(InetSocketAddress address) {
        String host = address.getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    /** Looks up what to bind for one of this process's own addresses: its host, unless an interface is named. */
    public static InetSocketAddress toBind(String name, InetSocketAddress own, @Nullable String listen) {
        var resolved = new InetSocketAddress(listen == null ? own.getHostString() : listen, own.getPort());
        if (resolved.isUnresolved()) {
            throw new BadInputException("the host '" + resolved.getHostString() + "' "
                    + (listen == null
                            ? "of " + name + " is unknown. Correct it with --address " + name + "=HOST:PORT."
                            : "to listen on is unknown. Correct it with --listen."));
        }
        return resolved;
    }

    public static int port(String option, int port) {
        if (port < 0 || port > MAX_PORT) {
            throw new BadInputException(option + " must lie between 0 and 65535, but is " + port + ".");
        }
        return port;
    }
}
