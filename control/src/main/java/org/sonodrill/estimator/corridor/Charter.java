package org.sonodrill.estimator.corridor;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.control.CertifiedCorridor;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.control.ControllerProvider;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureSetup;

/**
 * What the corridor controller settles before the first cut.
 *
 * @deprecated use {@link ControllerProvider#plan}
 */
@Deprecated
public final class Charter {
    public static final String CONTROLLER = ControllerCatalog.DEFAULT;
    public static final double DEFAULT_RISK = ControlTask.DEFAULT_OPERATION_RISK;
    public static final Duration TIME_LIMIT = Timings.OPERATION_LIMIT;

    final CertifiedPlan plan;
    private final CertifiedCorridor corridor;

    private Charter(ProcedureSetup setup) {
        plan = CertifiedPlan.of(setup);
        corridor = new CertifiedCorridor(setup.getCorridor(), certificate().getGrade());
    }

    public static List<String> controllers() {
        var whole = new CorridorProvider();
        return Stream.concat(Stream.of(whole), whole.ablations().stream())
                .map(ControllerProvider::name)
                .toList();
    }

    public static Charter of(ProcedureSetup setup) {
        return new Charter(setup);
    }

    public Certificate certificate() {
        return plan.certificate().orElseThrow();
    }

    public Optional<String> refusal() {
        return plan.refusal();
    }

    public boolean admits(DrillState truth) {
        return corridor.admits(truth);
    }
}
