package org.sonodrill.operation.setup;

import java.util.function.DoubleFunction;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.construct.Certifier;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.v1.BudgetedRisks;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureSetup;

/** The default controller's expected certificate, under a case's own noise model and risk. */
@API(status = API.Status.INTERNAL)
public final class CaseCertifier implements Certifier {
    /** The grades' walls lie this far apart. */
    private static final double GRADE_METRES = 0.002;

    public static Steering steeringOf(Case plan) {
        var planned = new PlannedWith(plan.assumptions());
        return Steering.of(ControllerCatalog.DEFAULT, planned.noise()).withOperationRisk(planned.operationRisk());
    }

    public static Certificate certificateOf(ProcedureSetup setup) {
        return ControllerCatalog.named(setup.getController())
                .plan(ControlTask.of(setup))
                .certificate()
                .orElseThrow();
    }

    /** Does the slow work for a hole once, and returns the certificate for each diameter of screw in it, in metres. */
    static DoubleFunction<Certificate> certificatesOf(Case plan) {
        ProcedureSetup setup = steeringOf(plan).setup(plan, FrameTiming.DEFAULT);
        return diameter -> {
            ProcedureSetup.Builder sized = setup.toBuilder();
            if (setup.hasSteadyBudget()) {
                sized.getSteadyBudgetBuilder().setScrewExcessRadiusM(excessOver(plan, diameter));
            }
            return certificateOf(sized.build());
        };
    }

    static double excessOver(Case plan, double screwDiameterMetres) {
        return Math.max(0, screwDiameterMetres - plan.drillDiameterMetres()) / 2;
    }

    @Override
    public DoubleFunction<Verdict> forHole(Case plan) {
        DoubleFunction<Certificate> certificates = certificatesOf(plan);
        return diameter -> verdictOf(certificates.apply(diameter), excessOver(plan, diameter));
    }

    /** Reads the screw's grade from a certificate that was made for its excess of radius over the drill's. */
    public static Verdict verdictOf(Certificate certificate, double excessMetres) {
        String drill = certificate.getGrade();
        return new Verdict(
                drill.isEmpty() ? null : drill,
                drill.isEmpty() ? null : screwGrade(certificate, excessMetres),
                Lengths.rounded(certificate.getTubeM()));
    }

    private static @Nullable String screwGrade(Certificate certificate, double excessMetres) {
        if (certificate.hasBudgeted()) {
            // The walls have half of the risk, and the depth has the rest.
            BudgetedRisks risks = certificate.getBudgeted();
            double allowed = certificate.getRisk() / 2;
            return risks.getScrewWorseThanA() <= allowed ? "A" : risks.getScrewWorseThanB() <= allowed ? "B" : null;
        }
        double spareForB = certificate.getSpareM() + (certificate.getGrade().equals("A") ? GRADE_METRES : 0);
        return excessMetres <= spareForB - GRADE_METRES ? "A" : excessMetres <= spareForB ? "B" : null;
    }
}
