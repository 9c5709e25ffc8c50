package org.sonodrill.operation.setup;

import java.util.Optional;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.v1.SteadyBudget;

/** What a case's error budget means for its certificate, before there is any image. */
final class CaseBudget {
    private static final PerCase<SteadyBudget> BUDGETS = new PerCase<>(CaseBudget::expect);

    private CaseBudget() {}

    static Optional<SteadyBudget> of(Case plan) {
        return plan.assumptions().budget().steady().isIdeal() ? Optional.empty() : Optional.of(BUDGETS.of(plan));
    }

    private static SteadyBudget expect(Case plan) {
        ErrorBudget budget = plan.assumptions().budget();
        return SteadyBudget.newBuilder()
                .addAllExpected(new RegistrationCore(Setups.registrationOf(plan))
                        .expectedSteadyErrors(plan.probe().patientFromProbe()))
                .setWallSigmaM(budget.get(Size.SURFACE_RMS))
                .setWallCorrelationM(budget.get(Size.SURFACE_CORRELATION))
                .setSwellingSigmaM(budget.get(Size.SWELLING_SIGMA))
                .setScrewExcessRadiusM(Math.max(0, plan.screwDiameterMetres() - plan.drillDiameterMetres()) / 2)
                .build();
    }
}
