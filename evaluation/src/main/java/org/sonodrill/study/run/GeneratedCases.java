package org.sonodrill.study.run;

import java.util.List;
import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.LabelCheck;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;

/** Cases that need no outside data. */
public final class GeneratedCases {
    private static final long DEMO_PATIENT = 1;
    private static final List<Level> LUMBAR = List.of(Level.L1, Level.L2, Level.L3, Level.L4, Level.L5);
    private static final int TRIES = 20;

    private GeneratedCases() {}

    /** Returns the demo's case for the ideal world. Its patient has had no part in training or calibration. */
    public static Case demo() {
        return demo(ErrorBudget.IDEAL);
    }

    @API(status = API.Status.INTERNAL)
    public static Case demo(ErrorBudget budget) {
        PlanResult result = plan(DEMO_PATIENT, Level.L3, Side.LEFT, budget);
        if (result instanceof PlanResult.Planned planned) {
            return planned.plan();
        }
        throw new IllegalStateException("the demo's patient cannot be planned: " + result);
    }

    /** Returns a pedicle of L1 to L5 that the seed picks. One that the planner refuses is drawn again. */
    public static Case any(long seed) {
        return any(seed, ErrorBudget.IDEAL);
    }

    @API(status = API.Status.INTERNAL)
    public static Case any(long seed, ErrorBudget budget) {
        var random = new SplittableRandom(seed);
        for (int n = 0; n < TRIES; n++) {
            long patient = random.nextLong();
            Level level = LUMBAR.get(random.nextInt(LUMBAR.size()));
            if (plan(patient, level, random.nextBoolean() ? Side.LEFT : Side.RIGHT, budget)
                    instanceof PlanResult.Planned planned) {
                return planned.plan();
            }
        }
        throw new IllegalStateException("the planner refused " + TRIES + " generated patients in a row");
    }

    public static PlanResult plan(long patient, Level level, Side side) {
        return plan(patient, level, side, ErrorBudget.IDEAL);
    }

    @API(status = API.Status.INTERNAL)
    public static PlanResult plan(long patient, Level level, Side side, ErrorBudget budget) {
        return plan(patient, level, side, budget, ProbeKind.MATRIX_3D);
    }

    @API(status = API.Status.INTERNAL)
    public static PlanResult plan(long patient, Level level, Side side, ErrorBudget budget, ProbeKind probe) {
        GeneratedPatient generated = SpineGenerator.generate(patient);
        PlanResult result = Planner.plan(generated.ct(), generated.labels(), level, side, budget, probe);
        if (!(result instanceof PlanResult.Planned planned)) {
            return result;
        }
        Case c = planned.plan();
        boolean ctGenerated = true;
        return new PlanResult.Planned(
                new Case(
                        c.ct(),
                        c.labels(),
                        level,
                        side,
                        c.screw(),
                        c.drillDiameterMetres(),
                        c.screwDiameterMetres(),
                        c.clearanceMetres(),
                        c.probe(),
                        ctGenerated,
                        // A CT that was drawn from the labels cannot vouch for them.
                        LabelCheck.SHAPE,
                        c.assumptions()),
                result.warnings());
    }
}
