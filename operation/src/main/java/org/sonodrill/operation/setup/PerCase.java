package org.sonodrill.operation.setup;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sonodrill.planning.Case;

/**
 * Something immutable that depends on the case alone. The last two are remembered, as a study runs a case's seeds in a
 * row, and one thread may still be at one case when another has begun the next.
 */
final class PerCase<T> {
    private record Made<T>(WeakReference<Case> plan, T value) {}

    private final Function<Case, T> make;
    private volatile List<Made<T>> newestFirst = List.of();

    PerCase(Function<Case, T> make) {
        this.make = make;
    }

    T of(Case plan) {
        return newestFirst.stream()
                .filter(made -> plan.equals(made.plan.get()))
                .findFirst()
                .orElseGet(() -> remember(plan))
                .value;
    }

    private Made<T> remember(Case plan) {
        var made = new Made<>(new WeakReference<>(plan), make.apply(plan));
        newestFirst = Stream.concat(
                        Stream.of(made),
                        newestFirst.stream()
                                .filter(other -> !plan.equals(other.plan.get()))
                                .limit(1))
                .toList();
        return made;
    }
}
