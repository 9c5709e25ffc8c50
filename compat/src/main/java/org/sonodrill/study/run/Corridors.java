package org.sonodrill.study.run;

import org.sonodrill.operation.setup.CaseCorridor;
import org.sonodrill.planning.Case;
import org.sonodrill.v1.Corridor;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.setup.CaseCorridor}
 */
@Deprecated
public final class Corridors {
    private Corridors() {}

    public static Corridor of(Case plan) {
        return CaseCorridor.of(plan);
    }
}
