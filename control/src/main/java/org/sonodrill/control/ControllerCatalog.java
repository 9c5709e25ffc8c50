package org.sonodrill.control;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.plugins.Plugins;

/** The controllers that this process knows, built in or plugged in. */
@API(status = API.Status.INTERNAL)
public final class ControllerCatalog {
    public static final String DEFAULT = "corridor";

    /** Before any controller's name, this puts it behind the shield. A recording and a service need only the name. */
    public static final String SHIELDED = "shielded-";

    private static final Map<String, ControllerProvider> LENT = new ConcurrentHashMap<>();

    /** The default controller, whose certificate can cover another. */
    public interface Shielding {
        ControllerProvider shielding(ControllerProvider policy, String name);
    }

    private ControllerCatalog() {}

    /** Does some work during which a controller can be found by its name, which no other may have. */
    public static <T> T lending(ControllerProvider provider, Supplier<T> work) {
        if (find(provider.name()).isPresent() || LENT.putIfAbsent(provider.name(), provider) != null) {
            throw new IllegalArgumentException("there is a controller '" + provider.name() + "' already");
        }
        try {
            return work.get();
        } finally {
            LENT.remove(provider.name());
        }
    }

    /** Returns the names that a user may choose for an operation, the default first. */
    public static List<String> names() {
        return Plugins.all(ControllerProvider.class).stream()
                .map(ControllerProvider::name)
                .sorted(Comparator.comparing((String name) -> !name.equals(DEFAULT))
                        .thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    /** Finds a controller, an ablation of one, or either behind the shield. */
    public static Optional<ControllerProvider> find(String name) {
        return Optional.ofNullable(LENT.get(name)).or(() -> provided(name)).or(() -> shielded(name));
    }

    private static Optional<ControllerProvider> shielded(String name) {
        return name.startsWith(SHIELDED)
                ? provided(name.substring(SHIELDED.length()))
                        .map(policy -> ((Shielding) named(DEFAULT)).shielding(policy, name))
                : Optional.empty();
    }

    private static Optional<ControllerProvider> provided(String name) {
        List<ControllerProvider> all = Plugins.all(ControllerProvider.class);
        return Stream.concat(all.stream(), all.stream().flatMap(provider -> provider.ablations().stream()))
                .filter(provider -> provider.name().equals(name))
                .findFirst()
                .or(() -> Plugins.named(ControllerProvider.class, name));
    }

    /** As {@link #find}, but throws BadInputException if there is none. */
    public static ControllerProvider named(String name) {
        return find(name).orElseThrow(() -> unknown(name));
    }

    public static BadInputException unknown(String name) {
        return new BadInputException("there is no controller '" + name + "'. Choose one of: "
                + String.join(", ", names()) + "; or give its jar with --plugins, or a Python file as my.py[:Class].");
    }
}
