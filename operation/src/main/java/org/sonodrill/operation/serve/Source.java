package org.sonodrill.operation.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micronaut.context.env.yaml.YamlPropertySourceLoader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.operation.wiring.Endpoint;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** The settings that one file, the environment or the command line gives, as they were typed. */
final class Source {
    private static final String ADDRESS = "address-";
    private static final String PREFIX = plain(HostSettings.PREFIX + ".");

    /**
     * One value.
     *
     * @param origin says where it was typed, to open a message with
     * @param folder from which a relative path counts
     */
    record Value(String text, String origin, Path folder) {
        BadInputException mustBe(String what) {
            return new BadInputException(origin + " must " + what + ", but is '" + text + "'.");
        }

        Path path() {
            try {
                return folder.resolve(text);
            } catch (InvalidPathException e) {
                throw mustBe("be a path (" + e.getReason() + ")");
            }
        }
    }

    final Map<Key, Value> values = new EnumMap<>(Key.class);
    final Map<Endpoint, Value> addresses = new EnumMap<>(Endpoint.class);
    final List<String> errors = new ArrayList<>();

    /** Takes options by their names without the dashes, and addresses as {@code address.NAME}. */
    static Source ofOptions(Map<String, String> options) {
        var source = new Source();
        options.forEach((name, text) -> source.add(
                plain(name), new Value(text, "--" + name.replaceFirst("^address\\.", "address "), Path.of(""))));
        return source;
    }

    /** An empty variable counts as unset, which is what Compose makes of one that has no value. */
    static Source ofEnvironment(Map<String, String> environment) {
        var source = new Source();
        new TreeMap<>(environment).forEach((name, text) -> {
            if (plain(name).startsWith(PREFIX) && !text.isBlank()) {
                source.add(plain(name).substring(PREFIX.length()), new Value(text.strip(), name, Path.of("")));
            }
        });
        return source;
    }

    /** Keys outside {@code sonodrill} are an error, unless the file may be another program's. */
    static Source ofFile(Path file, boolean mayBeForeign) {
        var source = new Source();
        new TreeMap<>(yaml(file)).forEach((name, given) -> {
            String origin = file + ": " + name;
            if (!plain(name).startsWith(PREFIX)) {
                if (!mayBeForeign || plain(name).startsWith("sonodrill")) {
                    source.errors.add(origin + " is no setting. Settings stand under " + HostSettings.PREFIX + ".");
                }
            } else if (given == null
                    || given instanceof Collection
                    || given.toString().isBlank()) {
                source.errors.add(origin + " needs one value.");
            } else {
                source.add(
                        plain(name).substring(PREFIX.length()),
                        new Value(given.toString().strip(), origin, file.resolveSibling("")));
            }
        });
        return source;
    }

    private static Map<String, Object> yaml(Path file) {
        byte[] text = InputFiles.text(file).getBytes(UTF_8);
        var strict = new LoaderOptions();
        strict.setAllowDuplicateKeys(false);
        try {
            // Micronaut's reader would take the last of two equal keys.
            new Yaml(new SafeConstructor(strict))
                    .loadAll(new ByteArrayInputStream(text))
                    .forEach(document -> {});
            return new YamlPropertySourceLoader().read(file.toString(), new ByteArrayInputStream(text));
        } catch (IOException | RuntimeException e) {
            String why = String.valueOf(e.getMessage()).replaceAll("\\s+", " ").strip();
            throw new BadInputException(file, "is no YAML file of settings (" + why + ").", e);
        }
    }

    private void add(String name, Value value) {
        boolean isAddress = name.startsWith(ADDRESS);
        Optional<Endpoint> endpoint = isAddress ? Endpoint.named(name.substring(ADDRESS.length())) : Optional.empty();
        Optional<Key> key = Key.named(name);
        if (endpoint.isEmpty() && key.isEmpty()) {
            errors.add(
                    isAddress
                            ? value.origin + " names none of " + Arrays.toString(Endpoint.values()) + "."
                            : value.origin + " is no setting. There are " + Arrays.toString(Key.values())
                                    + " and address.NAME.");
            return;
        }
        Value earlier = key.isPresent() ? values.put(key.get(), value) : addresses.put(endpoint.get(), value);
        if (earlier != null) {
            errors.add(value.origin + " is given twice, in two spellings. Keep one.");
        }
    }

    /** Micronaut's three spellings, clock-rate, clockRate and CLOCK_RATE, are one name. */
    private static String plain(String name) {
        return name.replaceAll("(?<=[a-z])(?=[A-Z])", "-")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[._]", "-");
    }
}
