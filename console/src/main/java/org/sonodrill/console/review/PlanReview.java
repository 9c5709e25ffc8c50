package org.sonodrill.console.review;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.FolderLock;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.operation.patient.RigJournal;
import org.sonodrill.operation.setup.CaseCertifier;
import org.sonodrill.planning.construct.Assessment;
import org.sonodrill.planning.construct.Catalogue;
import org.sonodrill.planning.construct.ConstructPlanner;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.planning.construct.ScrewResult;
import org.sonodrill.planning.shape.Lengths;

/** Tries changes to a plan, and saves them all or none. Thread-safe; an assessment never waits for a save. */
public final class PlanReview {
    private static final String EARLIER = "earlier";

    /** Points that differ by less have only been rounded on their way through a file. */
    private static final double SAME_METRES = 2e-6;

    private static final double PROUD_STEP_MM = 5;

    /** What came of a save. */
    public sealed interface Outcome {
        /** The screws that changed, and the folder that now holds the plan as it was. */
        record Saved(List<ScrewResult.Planned> changed, Path earlier) implements Outcome {}

        record Unchanged() implements Outcome {}

        /** Nothing was written. Each reason names its screw, if it is about one. */
        record Refused(List<String> reasons) implements Outcome {}
    }

    private final ConstructPlanner planner;
    private volatile SavedPlan saved;

    /** Throws {@code BadInputException} unless the path is a sound patient or case. */
    public PlanReview(Path path) {
        saved = SavedPlan.open(path);
        planner = new ConstructPlanner(saved.anatomy(), saved.settings(), new CaseCertifier());
    }

    public SavedPlan saved() {
        return saved;
    }

    /** Returns the screws that go with the plan's drill. */
    public Catalogue catalogue() {
        return saved.settings().catalogue().forDrill(saved.settings().drillDiameterMetres());
    }

    /** Returns all pedicles that the plan was asked for, with a screw or without. */
    public List<Pedicle> pedicles() {
        SavedPlan plan = saved;
        return Stream.concat(plan.screws().stream().map(Screw::pedicle), plan.refusals().keySet().stream())
                .sorted()
                .toList();
    }

    public Optional<Screw> savedAt(Pedicle pedicle) {
        return saved.screws().stream()
                .filter(screw -> screw.pedicle().equals(pedicle))
                .findAny();
    }

    /** Returns how far a screw was meant to stand out of the bone, and not only does because lengths come in steps. */
    public static double proudMm(Screw screw) {
        double proud = Lengths.rounded(screw.proudMetres());
        return proud >= PROUD_STEP_MM ? proud : 0;
    }

    /** Returns the catalogue's screw for an axis, which is the saved one itself if nothing has changed. */
    public Screw screw(Pedicle pedicle, ScrewAxis axis, double diameterMm, double proudMm) {
        if (!pedicles().contains(pedicle)) {
            throw new BadInputException("this plan has no " + pedicle + ". Plan the patient again with that pedicle.");
        }
        Optional<Screw> inPlace = savedAt(pedicle)
                .filter(old -> old.axis().entry().distanceTo(axis.entry()) < SAME_METRES
                        && old.axis().tip().distanceTo(axis.tip()) < SAME_METRES);
        return inPlace.filter(old -> old.implant().diameterMm() == diameterMm && proudMm(old) == proudMm)
                .orElseGet(() -> new Screw(
                        pedicle,
                        inPlace.map(Screw::axis).orElse(axis),
                        catalogue().filling(diameterMm, axis.lengthMetres() + proudMm / 1000)));
    }

    /** Returns the screws of 3D Slicer's lines. Each keeps its diameter, and a new one has the catalogue's smallest. */
    public List<Screw> read(List<Path> markups, Consumer<String> notes) {
        double smallest = catalogue().diametersMm().get(0);
        return SlicerFiles.read(markups, pedicles(), notes).entrySet().stream()
                .map(line -> screw(
                        line.getKey(),
                        line.getValue(),
                        savedAt(line.getKey())
                                .map(old -> old.implant().diameterMm())
                                .orElse(smallest),
                        savedAt(line.getKey()).map(PlanReview::proudMm).orElse(0.0)))
                .toList();
    }

    public Assessment assess(Screw screw, Collection<Screw> construct) {
        return planner.assessor().assess(screw, construct);
    }

    /** Says why the plan may not be changed, if it may not. */
    public Optional<String> lock() {
        if (!RigJournal.existsIn(saved.folder())) {
            return Optional.empty();
        }
        try (var unused = FolderLock.acquire(saved.folder())) {
            return drilled();
        } catch (BadInputException inUseOrDamaged) {
            return Optional.of(String.valueOf(inUseOrDamaged.getMessage()));
        }
    }

    private Optional<String> drilled() {
        return RigJournal.hasDrillSetOff(saved.folder())
                ? Optional.of("this patient has been drilled on a rig, so the plan can be looked at but not changed")
                : Optional.empty();
    }

    /**
     * Gives each screw that differs from the saved one every check of {@code plan}, among the others as they will be.
     * Throws {@code BadInputException} if the folder is in use or cannot be written.
     */
    public synchronized Outcome save(List<Screw> wanted) {
        SavedPlan old = saved;
        List<Screw> construct = merged(old.screws(), wanted);
        List<Screw> changed = construct.stream()
                .filter(screw -> !old.screws().contains(screw))
                .toList();
        if (changed.isEmpty()) {
            return new Outcome.Unchanged();
        }
        // A draft holds the lock of a folder that has one, which keeps out a drill and another review until the commit.
        FolderLock.acquire(old.folder()).close();
        try (var draft = OutputFolder.create(old.folder(), old.marker(), true)) {
            List<String> reasons = new ArrayList<>();
            drilled().ifPresent(reasons::add);
            if (!old.isCurrent()) {
                reasons.add(old.folder() + " was changed by another command meanwhile."
                        + " Export your screws for 3D Slicer, start the review again, and import them");
            }
            List<ScrewResult.Planned> passed = reasons.isEmpty() ? check(changed, construct, reasons) : List.of();
            if (!reasons.isEmpty()) {
                return new Outcome.Refused(reasons);
            }
            Path earlier = keep(old, draft);
            old.write(draft, passed);
            draft.commit();
            saved = old.reread();
            return new Outcome.Saved(passed, earlier);
        }
    }

    private List<ScrewResult.Planned> check(List<Screw> changed, List<Screw> construct, List<String> reasons) {
        List<ScrewResult.Planned> passed = new ArrayList<>();
        for (Screw screw : changed) {
            try {
                ScrewResult result = saved.check(planner, screw, construct);
                if (result instanceof ScrewResult.Planned planned) {
                    passed.add(planned);
                } else {
                    reasons.add(screw.pedicle() + ": " + ((ScrewResult.Refused) result).reason());
                }
            } catch (BadInputException e) {
                reasons.add(screw.pedicle() + ": " + e.getMessage());
            }
        }
        return passed;
    }

    /** Puts the plan as it is into the draft, as the next of earlier/1, earlier/2 and so on. */
    private static Path keep(SavedPlan plan, OutputFolder draft) {
        int number = 1;
        while (Files.exists(plan.folder().resolve(EARLIER + "/" + number), LinkOption.NOFOLLOW_LINKS)) {
            number++;
        }
        String name = EARLIER + "/" + number;
        try {
            for (String file : plan.files()) {
                if (Files.exists(plan.folder().resolve(file))) {
                    Path copy = draft.resolve(name).resolve(file);
                    Files.createDirectories(copy.resolveSibling(""));
                    Files.copy(plan.folder().resolve(file), copy);
                }
            }
        } catch (IOException e) {
            throw OutputFile.unwritable(plan.folder().resolve(name), e);
        }
        return plan.folder().resolve(name);
    }

    /** Returns a construct with other screws in place of its own, from the head down. */
    public static List<Screw> merged(List<Screw> construct, List<Screw> others) {
        Map<Pedicle, Screw> screws = new TreeMap<>();
        Stream.concat(construct.stream(), others.stream()).forEach(screw -> screws.put(screw.pedicle(), screw));
        return List.copyOf(screws.values());
    }
}
