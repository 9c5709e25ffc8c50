package org.sonodrill.operation.patient;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.construct.Implant;
import org.sonodrill.planning.construct.PatientFolder;
import org.sonodrill.planning.construct.PatientPlan;
import org.sonodrill.planning.store.Checksums;

/** A patient's planned screws, in the order of drilling. */
public final class Screws {
    private final Path folder;
    private final double risk;
    private final Map<String, Case> plans = new LinkedHashMap<>();
    private final Map<String, Implant> implants;
    private final Map<String, String> checksums;
    private final Map<String, String> notPlanned;

    Screws(
            Path folder,
            double risk,
            List<Case> cases,
            Map<String, Implant> implants,
            Map<String, String> checksums,
            Map<String, String> notPlanned) {
        this.folder = folder;
        this.risk = risk;
        this.implants = implants;
        this.checksums = new TreeMap<>(checksums);
        this.notPlanned = notPlanned;
        // Down the left side and up the right: every move is short, and the drill crosses the midline once.
        cases.stream()
                .sorted(Comparator.comparing(Case::side)
                        .thenComparingDouble(plan ->
                                plan.side().sign() * plan.screw().entry().z()))
                .forEach(plan -> plans.put(plan.level() + "-" + plan.side(), plan));
    }

    /** Reads and verifies every case, so that a damaged one is found before the first hole. */
    public static Screws read(Path patient) {
        PatientFolder folder = PatientFolder.open(patient);
        List<Case> cases = new ArrayList<>();
        Map<String, Implant> implants = new TreeMap<>();
        Map<String, String> checksums = new TreeMap<>();
        Map<String, String> notPlanned = new LinkedHashMap<>();
        for (PatientPlan.Entry entry : folder.plan().screws()) {
            if (entry.planned()) {
                cases.add(folder.readCase(entry.pedicle()));
                implants.put(entry.name(), entry.screw().orElseThrow().implant());
                // A case's marker holds the checksums of its volumes.
                Path marker = folder.caseFolder(entry.pedicle()).resolve(CaseFiles.MARKER);
                checksums.put(entry.name(), Checksums.of(Json.readTree(marker)));
            } else {
                notPlanned.put(entry.name(), String.valueOf(entry.reason()));
            }
        }
        if (cases.isEmpty()) {
            throw new BadInputException(patient, "has no planned screw, since all were refused. Plan other levels.");
        }
        return new Screws(folder.path().toAbsolutePath(), folder.plan().risk(), cases, implants, checksums, notPlanned);
    }

    public List<Case> plans() {
        return List.copyOf(plans.values());
    }

    Path folder() {
        return folder;
    }

    double risk() {
        return risk;
    }

    Set<String> names() {
        return plans.keySet();
    }

    Case plan(String name) {
        return Objects.requireNonNull(plans.get(name));
    }

    Implant implant(String name) {
        return Objects.requireNonNull(implants.get(name));
    }

    Map<String, String> checksums() {
        return checksums;
    }

    /** Returns why each pedicle that the planner refused has no screw. */
    Map<String, String> notPlanned() {
        return notPlanned;
    }
}
