package org.sonodrill.operation.setup;

import java.util.List;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.messages.Messages;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.probe.ProbePlacement;
import org.sonodrill.planning.probe.SweepPlanner;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.v1.SweepPlan;

/** The views of a case's sweep. They follow from the case, and are not stored with it. */
final class CaseSweep {
    private static final PerCase<List<Pose<Frame.Patient, Frame.Probe>>> VIEWS = new PerCase<>(CaseSweep::plan);

    private CaseSweep() {}

    /** Returns none if the budget has no error that other views could show. */
    static List<Pose<Frame.Patient, Frame.Probe>> of(Case plan) {
        ErrorBudget shown = plan.assumptions()
                .budget()
                .only(Source.LABEL_SURFACE, Source.LABEL_SIZE, Source.LYING_PRONE, Source.PROBE_CALIBRATION);
        return shown.isIdeal() ? List.of() : VIEWS.of(plan);
    }

    static SweepPlan message(Case plan, List<Pose<Frame.Patient, Frame.Probe>> views) {
        Pose<Frame.Screw, Frame.Patient> screwFromPatient =
                plan.screw().patientFromScrew().inverse();
        SweepPlan.Builder sweep = SweepPlan.newBuilder()
                .setScrewFromTrackingView(
                        Messages.message(screwFromPatient.times(plan.probe().patientFromProbe())));
        views.forEach(view -> sweep.addScrewFromViews(Messages.message(screwFromPatient.times(view))));
        if (plan.probe().holder().isPassive()) {
            sweep.setScrewFromPatient(Messages.message(screwFromPatient));
        }
        return sweep.setSlideMPerS(plan.probe().kind().isPlanar() ? RegistrationSetups.SLIDE_METRES_PER_SECOND : 0)
                .build();
    }

    private static List<Pose<Frame.Patient, Frame.Probe>> plan(Case plan) {
        return SweepPlanner.plan(
                plan.ct(),
                plan.labels(),
                plan.level().verseLabel(),
                plan.screw(),
                new ProbePlacement(
                        plan.probe().patientFromProbe(),
                        plan.probe().windowStartMetres(),
                        plan.probe().kind()),
                plan.assumptions().budget());
    }
}
