package org.sonodrill.console.review;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.construct.ConstructPlanner;
import org.sonodrill.planning.construct.PatientAnatomy;
import org.sonodrill.planning.construct.PatientFolder;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.PlanSettings;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.planning.construct.ScrewResult;

/** A patient's folder or a single case, as it was when it was read. */
public sealed interface SavedPlan permits SavedPatient, SavedCase {
    /** Opens a folder, or the marker in it. One screw of a patient opens the patient, whose checksums cover it. */
    static SavedPlan open(Path path) {
        if (PatientFolder.isPatient(path)) {
            return new SavedPatient(PatientFolder.open(path));
        }
        Path folder = path.endsWith(CaseFiles.MARKER) ? path.resolveSibling("") : path;
        if (!Files.isRegularFile(folder.resolve(CaseFiles.MARKER))) {
            throw new BadInputException(
                    path,
                    (Files.exists(path) ? "is neither a patient nor a case" : "does not exist")
                            + ". Name a folder that 'sonodrill plan' wrote.");
        }
        Path real = folder.toAbsolutePath().normalize();
        if (PatientFolder.isPatient(real.resolveSibling(""))) {
            PatientFolder patient = PatientFolder.open(real.resolveSibling(""));
            if (patient.plan().screws().stream().anyMatch(entry -> real.endsWith(entry.name()))) {
                return new SavedPatient(patient);
            }
        }
        return new SavedCase(folder);
    }

    Path folder();

    /** Returns the name of the file that vouches for all the others. */
    String marker();

    /** Says whether the folder still holds this very plan. */
    boolean isCurrent();

    /** Returns the files without which the plan does not open, from its folder. Some may not exist. */
    List<String> files();

    PatientAnatomy anatomy();

    PlanSettings settings();

    /** Returns the screws from the head down, the left first. */
    List<Screw> screws();

    /** Returns why the other pedicles that were asked for have none. */
    Map<Pedicle, String> refusals();

    /** Returns what the planner inferred or chose for a pedicle. */
    List<String> notes(Pedicle pedicle);

    Case readCase(Pedicle pedicle);

    /** Gives a screw the checks that {@code plan} gives one of such a folder. */
    ScrewResult check(ConstructPlanner planner, Screw screw, List<Screw> construct);

    /** Writes this plan, with those screws in place of its own, into a draft of its folder. */
    void write(OutputFolder draft, List<ScrewResult.Planned> changed);

    /** Reads the folder again after a commit of {@link #write}. */
    SavedPlan reread();
}
