package org.sonodrill.cli;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.HostPort;
import org.sonodrill.kit.Identity;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine.Option;

/** What all the processes of one live system must agree on. */
final class LiveOptions {
    private static final double MIN_RATE = 0.01;

    @Option(
            names = "--address",
            paramLabel = "NAME=HOST:PORT",
            description = "Where a service, the scanner, the tracker, the drill-arm or the probe-arm is, if not at its "
                    + "default port on 127.0.0.1. Give it once for each.")
    private Map<String, String> given = new LinkedHashMap<>();

    @Option(
            names = "--listen",
            paramLabel = "HOST",
            description = "The interface that this process listens on, such as 0.0.0.0 for all. Default: that of its "
                    + "own --address, or 127.0.0.1.")
    private @Nullable String listen;

    @Option(
            names = "--tls",
            paramLabel = "DIR",
            description = "This process's own folder from 'certs'. gRPC needs it on any address but loopback.")
    private @Nullable Path tls;

    @Option(
            names = "--fri",
            paramLabel = "VERSION",
            description = "The arms' FRI dialect: 1.15 (the default), 2.5 or 2.7.")
    private String fri = "1.15";

    @Option(
            names = "--clock-rate",
            paramLabel = "RATE",
            description =
                    "Fixes the speed of time: 1 is real time, 0.5 half speed. Simulator only. Default: 1, but the "
                            + "clock waits for a busy machine if the services and the simulator are all in this process.")
    private double rate = 1;

    /** Returns an option that was given and that concerns services in other processes only. */
    Optional<String> optionForOutsideServices() {
        return !given.isEmpty()
                ? Optional.of("--address")
                : Optional.ofNullable(tls).map(folder -> "--tls");
    }

    /** Returns each --address as it was typed. */
    Map<String, String> givenAddresses() {
        return given;
    }

    Credentials credentials(Identity identity) {
        return tls == null ? Credentials.NONE : Credentials.read(tls, identity);
    }

    Addresses addresses() {
        Addresses addresses = Addresses.defaults();
        given.forEach((name, address) -> addresses.set(endpoint(name), parse(name, address)));
        if (listen != null) {
            addresses.listenOn(listen);
        }
        return addresses;
    }

    Dialect dialect() {
        return Rig.dialectNamed(fri)
                .orElseThrow(() -> new BadInputException("--fri must be 1.15, 2.5 or 2.7, but is '" + fri + "'."));
    }

    double rate() {
        if (!(rate >= MIN_RATE && rate <= 1)) {
            throw new BadInputException("--clock-rate must lie between 0.01 and 1, but is " + rate + ".");
        }
        return rate;
    }

    List<Setting> description() {
        return rate() == 1 ? List.of() : List.of(new Setting("clock rate", rate() + " of real time"));
    }

    LiveClock clock() {
        return new LiveClock(rate());
    }

    private static Endpoint endpoint(String name) {
        return Endpoint.named(name)
                .orElseThrow(() -> new BadInputException("--address names '" + name + "', which is none of "
                        + Arrays.toString(Endpoint.values()) + "."));
    }

    private static InetSocketAddress parse(String name, String address) {
        return HostPort.parse(address, Addresses.defaults().of(endpoint(name)).getPort())
                .orElseThrow(() -> new BadInputException("the address of " + name
                        + " must be HOST:PORT, with a port up to 65535, but is '" + address + "'."));
    }
}
