package org.sonodrill.study.run;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.run.SimulatedRig;
import org.sonodrill.planning.Case;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Setting;
import org.sonodrill.study.rig.Confirmation;
import org.sonodrill.study.rig.Preflight;
import org.sonodrill.study.rig.Rig;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.run.RigRun}
 */
@Deprecated
public final class RigRun {
    public record Result(Operation operation, Preflight preflight) {}

    private final org.sonodrill.operation.run.RigRun current;

    public RigRun(Rig rig, Site site, Supervision supervision, Confirmation confirmation, Consumer<String> say) {
        current = new org.sonodrill.operation.run.RigRun(
                rig.current(), site.current().site(), supervision.current, confirmation.current(), say);
    }

    public static Addresses place(Rig rig, Addresses addresses) {
        var unused = org.sonodrill.operation.run.RigRun.place(rig.current(), addresses.current);
        return addresses;
    }

    public static String describe(Trial trial, Addresses at) {
        return SimulatedRig.text(trial.current(), at.current);
    }

    public Result run(Case plan, Steering steering, List<Setting> description, @Nullable String confirmedLevel)
            throws InterruptedException {
        var result = current.run(plan, steering.current(), description, confirmedLevel);
        return new Result(result.operation(), Preflight.of(result.preflight()));
    }
}
