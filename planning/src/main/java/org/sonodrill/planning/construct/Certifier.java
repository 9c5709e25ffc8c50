package org.sonodrill.planning.construct;

import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import org.sonodrill.planning.Case;

/** Asks the controller what it can promise. Planning knows no controller, so it is given this. */
public interface Certifier {
    /**
     * The grades that hold at a case's risk: "A", "B", or null if not even B does.
     *
     * @param errorBoundMm the hole's error towards the wall that binds
     */
    record Verdict(@Nullable String drillGrade, @Nullable String screwGrade, double errorBoundMm) {}

    /** Does the slow work for a hole once, and returns the verdict for each diameter of screw in it, in metres. */
    DoubleFunction<Verdict> forHole(Case plan);
}
