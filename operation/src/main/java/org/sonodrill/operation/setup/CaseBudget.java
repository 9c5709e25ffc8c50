package org.sonodrill.operation.setup;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.v1.SteadyBudget;

/** What a case's error budget means for its certificate, before there is any image. */
final class CaseBudget {
    private static final PerCase<SteadyBudget> SWEPT = new PerCase<>(plan -> expect(plan, CaseSweep.of(plan)));
    private static final PerCase<SteadyBudget> UNSWEPT = new PerCase<>(plan -> expect(plan, List.of()));

    private CaseBudget() {}

    static Optional<SteadyBudget> of(Case plan, boolean sweeps) {
        return plan.assumptions().budget().steady().isIdeal()
                ? Optional.empty()
                : Optional.of((sweeps ? SWEPT : UNSWEPT).of(plan));
    }

    private static SteadyBudget expect(Case plan, List<Pose<Frame.Patient, Frame.Probe>> sweep) {
        ErrorBudget budget = plan.assumptions().budget();
        return SteadyBudget.newBuilder()
                .addAllExpected(new RegistrationCore(Setups.registrationOf(plan))
                        .expectedSteadyErrors(Stream.concat(
                                        sweep.stream(), Stream.of(plan.probe().patientFromProbe()))
                                .toList()))
                .setWallSigmaM(budget.get(Size.SURFACE_RMS))
                .setWallCorrelationM(budget.get(Size.SURFACE_CORRELATION))
                .setSwellingSigmaM(budget.get(Size.SWELLING_SIGMA))
                .setScrewExcessRadiusM(Math.max(0, plan.screwDiameterMetres() - plan.drillDiameterMetres()) / 2)
                .build();
    }
}
