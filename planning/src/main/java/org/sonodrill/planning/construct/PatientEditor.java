package org.sonodrill.planning.construct;

import java.util.List;
import org.sonodrill.geometry.ScrewAxis;

/** Tries and saves changes to the screws of a patient's folder. Thread-safe; an assessment never waits for a save. */
public final class PatientEditor {
    private final PatientAnatomy anatomy;
    private final PlanSettings settings;
    private final ConstructPlanner planner;
    private volatile PatientFolder folder;

    public PatientEditor(PatientFolder folder, Certifier certifier) {
        this.folder = folder;
        anatomy = folder.readAnatomy();
        settings = folder.readSettings();
        planner = new ConstructPlanner(anatomy, settings, certifier);
    }

    /** Returns the folder as it was last saved. */
    public PatientFolder folder() {
        return folder;
    }

    public PatientAnatomy anatomy() {
        return anatomy;
    }

    public PlanSettings settings() {
        return settings;
    }

    public ScrewAssessor assessor() {
        return planner.assessor();
    }

    /** Returns the catalogue's screw for an axis, left as proud as the saved one. Throws {@code BadInputException} if it has no such diameter. */
    public Screw screw(Pedicle pedicle, ScrewAxis axis, double diameterMm) {
        double proud = folder.plan()
                .entry(pedicle)
                .screw()
                .map(Screw::proudMetres)
                .filter(metres -> metres > AxisPlanner.PROUD_STEP - 1e-5)
                .orElse(0.0);
        return new Screw(pedicle, axis, settings.catalogue().filling(diameterMm, axis.lengthMetres() + proud));
    }

    /** Assesses a screw among the saved ones, as {@link ScrewAssessor#assess} does. */
    public Assessment assess(Screw screw) {
        return assessor().assess(screw, folder.plan().construct());
    }

    /**
     * Gives a screw every check that {@code plan} would, and saves it if it passes, in a pedicle that was planned or
     * refused. If it is refused, or is bad input, the folder stays as it was.
     */
    public synchronized ScrewResult replace(Screw screw) {
        PatientPlan.Entry old = folder.plan().entry(screw.pedicle());
        ScrewResult result = planner.check(screw, folder.plan().construct());
        if (result instanceof ScrewResult.Planned planned) {
            List<PatientPlan.Entry> entries = folder.plan().screws().stream()
                    .map(entry -> entry.equals(old) ? planned.entry() : entry)
                    .toList();
            List<Screw> construct =
                    entries.stream().flatMap(entry -> entry.screw().stream()).toList();
            // The others' gaps change with it.
            folder = folder.replace(
                    planned,
                    entries.stream()
                            .map(entry -> entry.screw()
                                    .map(other -> entry.with(assessor().assess(other, construct)))
                                    .orElse(entry))
                            .toList(),
                    anatomy);
        }
        return result;
    }
}
