package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;

/** Plans or checks the screws of one patient. */
public final class ConstructPlanner {
    private final PatientAnatomy anatomy;
    private final PlanSettings settings;
    private final Certifier certifier;
    private final ScrewAssessor assessor;

    public ConstructPlanner(PatientAnatomy anatomy, PlanSettings settings, Certifier certifier) {
        this.anatomy = anatomy;
        this.settings = settings;
        this.certifier = certifier;
        assessor = new ScrewAssessor(anatomy, settings.drillDiameterMetres());
    }

    public ScrewAssessor assessor() {
        return assessor;
    }

    /** Returns a result for each pedicle, from the head down. */
    public List<ScrewResult> plan(Collection<Pedicle> pedicles) {
        List<ScrewResult> results = new ArrayList<>();
        List<Screw> construct = new ArrayList<>();
        for (Pedicle pedicle : pedicles.stream().sorted().distinct().toList()) {
            PlanResult result = Planner.plan(
                    anatomy.ct(), anatomy.labels(), pedicle.level(), pedicle.side(), settings.assumptions().budget(), settings.probe());
            if (result instanceof PlanResult.Planned planned) {
                Case plan = planned.plan();
                var screw = new Screw(pedicle, plan.screw(), settings.catalogue().filling(1000 * plan.screwDiameterMetres(), plan.screw().lengthMetres()));
                results.add(certified(screw, planned, assessor.assess(screw, construct)));
                construct.add(screw);
            } else {
                results.add(refused(pedicle, (PlanResult.Refused) result));
            }
        }
        return results;
    }

    /** Gives a screw of the user's own every check. One that misses its pedicle is bad input. */
    public ScrewResult check(Screw screw, Collection<Screw> construct) {
        Pedicle pedicle = screw.pedicle();
        PlanResult result = Planner.check(
                anatomy.at(pedicle.level()), pedicle.side(), screw.axis(), settings.drillDiameterMetres(), settings.probe());
        if (!(result instanceof PlanResult.Planned planned)) {
            return refused(pedicle, (PlanResult.Refused) result);
        }
        Assessment assessment = assessor.assess(screw, construct);
        return assessment.objections().isEmpty()
                ? certified(screw, planned, assessment)
                : new ScrewResult.Refused(pedicle, assessment.objections().get(0).text(), 0, result.warnings());
    }

    private ScrewResult certified(Screw screw, PlanResult.Planned planned, Assessment assessment) {
        double diameter = screw.implant().diameterMetres();
        Case plan = planned.plan().with(settings.assumptions()).with(settings.holder()).withScrewDiameter(diameter);
        return new ScrewResult.Planned(screw, plan, certifier.forHole(plan).apply(diameter), assessment, planned.warnings());
    }

    private static ScrewResult refused(Pedicle pedicle, PlanResult.Refused refusal) {
        return new ScrewResult.Refused(pedicle, refusal.reason(), refusal.widthMetres(), refusal.warnings());
    }
}
