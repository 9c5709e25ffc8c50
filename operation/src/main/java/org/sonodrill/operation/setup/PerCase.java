package org.sonodrill.operation.setup;

import java.lang.ref.WeakReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.planning.Case;

/** Something immutable that depends on the case alone. The last is remembered, as a study runs a case's seeds in a row. */
final class PerCase<T> {
    private record Made<T>(WeakReference<Case> plan, T value) {}

    private final Function<Case, T> make;
    private volatile @Nullable Made<T> last;

    PerCase(Function<Case, T> make) {
        this.make = make;
    }

    T of(Case plan) {
        Made<T> made = last;
        if (made == null || !plan.equals(made.plan.get())) {
            made = new Made<>(new WeakReference<>(plan), make.apply(plan));
            last = made;
        }
        return made.value;
    }
}
