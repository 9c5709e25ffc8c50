package org.sonodrill.planning.construct;

import java.util.List;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.screw.BoneCorridor;
import org.sonodrill.planning.shape.Lengths;

/** What became of one pedicle. */
public sealed interface ScrewResult {
    Pedicle pedicle();

    /** Returns what the planner inferred or chose. */
    List<String> notes();

    PatientPlan.Entry entry();

    static List<Planned> planned(List<ScrewResult> results) {
        return results.stream()
                .filter(Planned.class::isInstance)
                .map(Planned.class::cast)
                .toList();
    }

    /** A screw that passed every check. Its certificate may still have no grade. */
    record Planned(Screw screw, Case plan, Certifier.Verdict certificate, Assessment assessment, List<String> notes)
            implements ScrewResult {
        @Override
        public Pedicle pedicle() {
            return screw.pedicle();
        }

        Planned with(Assessment anew) {
            return new Planned(screw, plan, certificate, anew, notes);
        }

        /** Returns the diameter of the widest cylinder of bone about the axis, whatever lies ahead of the tip. */
        public double corridorWidthMetres() {
            return BoneCorridor.widthBeside(plan.labels(), plan.level().verseLabel(), plan.screw());
        }

        @Override
        public PatientPlan.Entry entry() {
            return new PatientPlan.Entry(
                    pedicle().name(),
                    PatientPlan.PLANNED,
                    null,
                    screw.implant(),
                    Lengths.millimetres(screw.axis().entry()),
                    Lengths.millimetres(screw.axis().tip()),
                    certificate,
                    assessment,
                    notes);
        }
    }

    /**
     * The label is wrong, or the screw would not be safe.
     *
     * @param widthMetres the diameter of the corridor that was judged; 0 if none was
     */
    record Refused(Pedicle pedicle, String reason, double widthMetres, List<String> notes) implements ScrewResult {
        @Override
        public PatientPlan.Entry entry() {
            return new PatientPlan.Entry(
                    pedicle.name(), PatientPlan.REFUSED, reason, null, null, null, null, null, notes);
        }
    }
}
