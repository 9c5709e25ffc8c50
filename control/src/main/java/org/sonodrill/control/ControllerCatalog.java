package org.sonodrill.control;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.plugins.Plugins;

/** The controllers that this process knows, built in or plugged in. */
@API(status = API.Status.INTERNAL)
public final class ControllerCatalog {
    public static final String DEFAULT = "corridor";

    private ControllerCatalog() {}

    /** Returns the names that a user may choose for an operation, the default first. */
    public static List<String> names() {
        return Plugins.all(ControllerProvider.class).stream()
                .map(ControllerProvider::name)
                .sorted(Comparator.comparing((String name) -> !name.equals(DEFAULT))
                        .thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    /** Finds a controller, or an ablation of one. */
    public static Optional<ControllerProvider> find(String name) {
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
