package org.sonodrill.study.run;

import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;

/** Cases that need no outside data. */
public final class GeneratedCases {
    private static final long DEMO_PATIENT = 1;

    private GeneratedCases() {}

    /** Returns the demo's case, whose patient has had no part in training, tuning or calibration. */
    public static Case demo() {
        PlanResult result = plan(DEMO_PATIENT, Level.L3, Side.LEFT);
        if (result instanceof PlanResult.Planned planned) {
            return planned.plan();
        }
        throw new IllegalStateException("the demo's patient cannot be planned: " + result);
    }

    public static PlanResult plan(long patient, Level level, Side side) {
        GeneratedPatient generated = SpineGenerator.generate(patient);
        return Planner.plan(generated.ct(), generated.labels(), level, side);
    }
}
