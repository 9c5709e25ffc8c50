package org.sonodrill.cli;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;

/** Reads the addresses and ports that people type. No name is looked up, as its owner may not be up yet. */
final class HostPort {
    private static final Pattern ADDRESS =
            Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9][\\w.-]*))(?::(\\d{1,5}))?");
    private static final int HIGHEST_PORT = 65_535;

    private HostPort() {}

    /** Reads HOST:PORT, [IPV6]:PORT, or a host alone, which gets the usual port. */
    static Optional<InetSocketAddress> parse(String text, int usualPort) {
        Matcher parts = ADDRESS.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        int port = parts.group(3) == null ? usualPort : Integer.parseInt(parts.group(3));
        String host = parts.group(1) == null ? parts.group(2) : parts.group(1);
        return port > HIGHEST_PORT ? Optional.empty() : Optional.of(InetSocketAddress.createUnresolved(host, port));
    }

    static int port(String option, int port) {
        if (port < 0 || port > HIGHEST_PORT) {
            throw new BadInputException(option + " must lie between 0 and 65535, but is " + port + ".");
        }
        return port;
    }
}
