package org.sonodrill.console.review;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.construct.ConstructPlanner;
import org.sonodrill.planning.construct.PatientAnatomy;
import org.sonodrill.planning.construct.PatientFolder;
import org.sonodrill.planning.construct.PatientPlan;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.PlanSettings;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.planning.construct.ScrewAssessor;
import org.sonodrill.planning.construct.ScrewResult;

record SavedPatient(PatientFolder patient, PatientAnatomy anatomy, PlanSettings settings) implements SavedPlan {
    SavedPatient(PatientFolder patient) {
        this(patient, patient.readAnatomy(), patient.readSettings());
    }

    @Override
    public Path folder() {
        return patient.path();
    }

    @Override
    public String marker() {
        return PatientFolder.MARKER;
    }

    @Override
    public boolean isCurrent() {
        return PatientFolder.open(folder()).plan().equals(patient.plan());
    }

    @Override
    public List<String> files() {
        List<String> files = new ArrayList<>(patient.plan().checksums().keySet());
        files.add(marker());
        screws().forEach(screw ->
                CaseFiles.NAMES.forEach(name -> files.add(screw.pedicle().name() + "/" + name)));
        return files.stream().distinct().toList();
    }

    @Override
    public List<Screw> screws() {
        return patient.plan().construct();
    }

    @Override
    public Map<Pedicle, String> refusals() {
        Map<Pedicle, String> refusals = new TreeMap<>();
        patient.plan().screws().stream()
                .filter(entry -> !entry.planned())
                .forEach(entry -> refusals.put(entry.pedicle(), String.valueOf(entry.reason())));
        return refusals;
    }

    @Override
    public List<String> notes(Pedicle pedicle) {
        return patient.plan().entry(pedicle).notes();
    }

    @Override
    public ScrewResult check(ConstructPlanner planner, Screw screw, List<Screw> construct) {
        return planner.check(screw, construct);
    }

    @Override
    public Case readCase(Pedicle pedicle) {
        return patient.readCase(pedicle);
    }

    @Override
    public void write(OutputFolder draft, List<ScrewResult.Planned> changed) {
        List<Screw> construct = PlanReview.merged(
                screws(), changed.stream().map(ScrewResult.Planned::screw).toList());
        var assessor = new ScrewAssessor(anatomy, settings.drillDiameterMetres());
        List<ScrewResult> results = patient.plan().screws().stream()
                .map(entry -> changed.stream()
                        .filter(screw -> screw.pedicle().equals(entry.pedicle()))
                        .<ScrewResult>map(screw -> screw)
                        .findAny()
                        .orElseGet(() -> kept(entry, assessor, construct)))
                .toList();
        var unused =
                PatientFolder.write(draft, anatomy, settings, patient.plan().risk(), results);
    }

    /** A screw that stays is assessed again, since its gaps change with the others. */
    private ScrewResult kept(PatientPlan.Entry entry, ScrewAssessor assessor, List<Screw> construct) {
        return entry.screw()
                .<ScrewResult>map(screw -> new ScrewResult.Planned(
                        screw,
                        readCase(entry.pedicle()),
                        Objects.requireNonNull(entry.certificate()),
                        assessor.assess(screw, construct),
                        entry.notes()))
                .orElseGet(() ->
                        new ScrewResult.Refused(entry.pedicle(), String.valueOf(entry.reason()), 0, entry.notes()));
    }

    @Override
    public SavedPlan reread() {
        return new SavedPatient(PatientFolder.open(folder()), anatomy, settings);
    }
}
