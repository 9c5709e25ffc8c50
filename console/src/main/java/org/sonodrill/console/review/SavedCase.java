package org.sonodrill.console.review;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.construct.Catalogue;
import org.sonodrill.planning.construct.ConstructPlanner;
import org.sonodrill.planning.construct.Implant;
import org.sonodrill.planning.construct.PatientAnatomy;
import org.sonodrill.planning.construct.PatientFolder;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.PlanSettings;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.planning.construct.ScrewResult;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.store.Checksums;

/** A case holds no catalogue, so it is offered the shipped sizes beside its own diameter. */
final class SavedCase implements SavedPlan {
    private final Path folder;
    private final String checksum;
    private final Case plan;
    private final PatientAnatomy anatomy;
    private final PlanSettings settings;

    SavedCase(Path folder) {
        this.folder = folder;
        checksum = Checksums.of(folder.resolve(CaseFiles.MARKER));
        plan = CaseFiles.read(folder);
        anatomy = new PatientAnatomy(plan.ctGenerated() ? null : plan.ct(), plan.labels());
        settings = new PlanSettings(
                catalogueWith(Lengths.rounded(plan.screwDiameterMetres())),
                plan.drillDiameterMetres(),
                plan.probe().kind(),
                plan.probe().holder(),
                plan.assumptions());
    }

    private SavedCase(SavedCase earlier) {
        folder = earlier.folder;
        checksum = Checksums.of(folder.resolve(CaseFiles.MARKER));
        plan = CaseFiles.read(folder);
        anatomy = earlier.anatomy;
        settings = earlier.settings;
    }

    private static Catalogue catalogueWith(double diameterMm) {
        List<Implant> implants = new ArrayList<>(Catalogue.SHIPPED.implants());
        if (!Catalogue.SHIPPED.diametersMm().contains(diameterMm)) {
            Implant like = implants.get(0);
            for (double lengthMm : Catalogue.SHIPPED.lengthsMm()) {
                implants.add(new Implant(
                        "generic",
                        diameterMm,
                        lengthMm,
                        diameterMm,
                        like.shankLengthMm(),
                        like.headDiameterMm(),
                        like.headHeightMm(),
                        like.driverDiameterMm()));
            }
        }
        return new Catalogue(implants);
    }

    @Override
    public Path folder() {
        return folder;
    }

    @Override
    public String marker() {
        return CaseFiles.MARKER;
    }

    @Override
    public boolean isCurrent() {
        return Checksums.of(folder.resolve(CaseFiles.MARKER)).equals(checksum);
    }

    @Override
    public List<String> files() {
        return CaseFiles.NAMES;
    }

    @Override
    public PatientAnatomy anatomy() {
        return anatomy;
    }

    @Override
    public PlanSettings settings() {
        return settings;
    }

    @Override
    public List<Screw> screws() {
        Implant implant = settings.catalogue()
                .filling(
                        Lengths.rounded(plan.screwDiameterMetres()),
                        plan.screw().lengthMetres());
        return List.of(new Screw(new Pedicle(plan.level(), plan.side()), plan.screw(), implant));
    }

    @Override
    public Map<Pedicle, String> refusals() {
        return Map.of();
    }

    @Override
    public List<String> notes(Pedicle pedicle) {
        return List.of();
    }

    @Override
    public ScrewResult check(ConstructPlanner planner, Screw screw, List<Screw> construct) {
        return planner.check(screw.pedicle(), screw.axis(), new Catalogue(List.of(screw.implant())));
    }

    @Override
    public Case readCase(Pedicle pedicle) {
        return plan;
    }

    @Override
    public void write(OutputFolder draft, List<ScrewResult.Planned> changed) {
        PatientFolder.writeCase(draft.path(), changed.get(0));
    }

    @Override
    public SavedPlan reread() {
        return new SavedCase(this);
    }
}
