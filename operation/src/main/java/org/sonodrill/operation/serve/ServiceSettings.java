package org.sonodrill.operation.serve;

import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.HostPort;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.run.RigRun;
import org.sonodrill.operation.serve.Source.Value;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.segmentation.DetectorSettings;

/**
 * The settings of a service that runs in a process of its own: files, then the environment, then options, each
 * overruling what came before. They are checked here, and not left to Micronaut's binding, which ignores a misspelt
 * key and could not say where a bad value was typed.
 */
@API(status = API.Status.INTERNAL)
public final class ServiceSettings {
    private static final String FILES_VARIABLE = "MICRONAUT_CONFIG_FILES";
    private static final String USUAL_FILE = "application.yml";
    private static final double MIN_CLOCK_RATE = 0.01;

    private final Endpoint service;
    private final Addresses addresses = Addresses.defaults();
    private final Map<Key, Object> values = new EnumMap<>(Key.class);
    private final List<Path> files = new ArrayList<>();
    private final List<String> errors = new ArrayList<>();

    private ServiceSettings(Endpoint service) {
        this.service = service;
        values.put(Key.METRICS_PORT, service.defaultMetricsPort());
        values.put(Key.FRI, Dialect.V1_15);
    }

    /**
     * Throws BadInputException that names every bad or unknown setting.
     *
     * @param files if empty, those that MICRONAUT_CONFIG_FILES lists, or else the folder's application.yml
     * @param options by their names without the dashes, and addresses as {@code address.NAME}
     */
    public static ServiceSettings read(
            Endpoint service,
            List<Path> files,
            Path workingFolder,
            Map<String, String> environment,
            Map<String, String> options) {
        var settings = new ServiceSettings(service);
        List<Path> named = files.isEmpty() ? filesIn(environment) : files;
        named.forEach(file -> settings.readFile(file, false));
        if (named.isEmpty() && Files.isRegularFile(workingFolder.resolve(USUAL_FILE))) {
            settings.readFile(workingFolder.resolve(USUAL_FILE), true);
        }
        settings.apply(Source.ofEnvironment(environment));
        settings.apply(Source.ofOptions(options));
        if (!settings.errors.isEmpty()) {
            throw new BadInputException(String.join("\n", settings.errors));
        }
        return settings;
    }

    /** Says whether an option of this name, without its dashes, is a setting. */
    public static boolean has(String name) {
        return Key.named(name).isPresent();
    }

    /** Returns the files that gave a setting. */
    public List<Path> files() {
        return List.copyOf(files);
    }

    /** Has Micronaut wire the service from these settings, and starts it. */
    public ServiceHost start() {
        ServiceHost host = ServiceHost.start(service.identity(), properties(), List.of());
        addresses.bound(service, host.address());
        return host;
    }

    public String describe() {
        return addresses.describe(service);
    }

    Map<String, Object> properties() {
        Map<String, Object> properties = new HashMap<>(addresses.asSettings());
        values.forEach((key, value) -> properties.put(key.toString(), value));
        return properties;
    }

    private static List<Path> filesIn(Map<String, String> environment) {
        return Stream.of(environment.getOrDefault(FILES_VARIABLE, "").split(",", -1))
                .filter(name -> !name.isBlank())
                .map(name -> new Value(name.strip(), FILES_VARIABLE, Path.of("")).path())
                .toList();
    }

    private void readFile(Path file, boolean mayBeForeign) {
        Source source = Source.ofFile(file, mayBeForeign);
        if (!source.values.isEmpty() || !source.addresses.isEmpty()) {
            files.add(file);
        }
        apply(source);
    }

    /** Within one source, the port overrules the address, and a rig file both it and the dialect. */
    private void apply(Source source) {
        errors.addAll(source.errors);
        forgetOverruledDetector(source.values.keySet());
        source.addresses.forEach(
                (endpoint, value) -> collecting(() -> addresses.set(endpoint, address(endpoint, value))));
        source.values.forEach((key, value) -> collecting(() -> set(key, value)));
    }

    /** The three ways to choose a detector exclude each other, so a later choice replaces an earlier one whole. */
    private void forgetOverruledDetector(Set<Key> given) {
        List<Key> choices = List.of(Key.DETECTOR, Key.MODEL, Key.TRITON);
        if (choices.stream().anyMatch(given::contains)) {
            if (values.containsKey(Key.TRITON) && !given.contains(Key.TRITON)) {
                values.remove(Key.TRITON_MODEL);
                values.remove(Key.TRITON_TLS);
            }
            choices.forEach(values::remove);
        }
    }

    private void collecting(Runnable step) {
        try {
            step.run();
        } catch (BadInputException e) {
            errors.add(String.valueOf(e.getMessage()));
        }
    }

    private void set(Key key, Value value) {
        switch (key) {
            case LISTEN -> addresses.listenOn(value.text());
            case PORT ->
                addresses.set(
                        service,
                        InetSocketAddress.createUnresolved(addresses.of(service).getHostString(), port(value)));
            case DRILL_ARM_PEER -> addresses.setPeer(Endpoint.DRILL_ARM, value.text());
            case PROBE_ARM_PEER -> addresses.setPeer(Endpoint.PROBE_ARM, value.text());
            case RIG -> {
                Rig rig = Rig.read(value.path());
                RigRun.place(rig, addresses);
                values.put(Key.FRI, rig.dialect());
            }
            case METRICS_PORT -> values.put(key, port(value));
            case CLOCK_RATE -> values.put(key, clockRate(value));
            case FRI ->
                values.put(key, Rig.dialectNamed(value.text()).orElseThrow(() -> value.mustBe("be 1.15, 2.5 or 2.7")));
            case DETECTOR -> values.put(key, detector(value));
            case TLS, MODEL, TRITON_TLS -> values.put(key, value.path());
            case TRITON, TRITON_MODEL -> values.put(key, value.text());
        }
    }

    private static InetSocketAddress address(Endpoint endpoint, Value value) {
        return HostPort.parse(value.text(), Addresses.defaults().of(endpoint).getPort())
                .orElseThrow(() -> value.mustBe("be HOST:PORT, with a port up to 65535"));
    }

    private static int port(Value value) {
        if (!value.text().matches("\\d{1,5}") || Integer.parseInt(value.text()) > HostPort.MAX_PORT) {
            throw value.mustBe("lie between 0 and 65535");
        }
        return Integer.parseInt(value.text());
    }

    private static double clockRate(Value value) {
        double rate;
        try {
            rate = Double.parseDouble(value.text());
        } catch (NumberFormatException e) {
            rate = Double.NaN;
        }
        if (!(rate >= MIN_CLOCK_RATE && rate <= 1)) {
            throw value.mustBe("lie between 0.01 and 1");
        }
        return rate;
    }

    private static DetectorSettings.Kind detector(Value value) {
        try {
            return DetectorSettings.Kind.valueOf(value.text().toUpperCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw value.mustBe("be network or classical");
        }
    }
}
