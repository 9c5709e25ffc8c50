package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;
import org.sonodrill.planning.ReviewedVertebra;
import org.sonodrill.planning.screw.BoneCorridor;

/**
 * Plans or checks the screws of one patient, each with its implant and its certificate. The same input always gives the
 * same plan.
 *
 * <p>A lone screw is not known to be the top of a fusion, so touching the joint above earns it a finding. In a
 * construct, that is a refusal.
 */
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

    /** Returns a result for each pedicle, from the head down, with screws from the whole catalogue. */
    public List<ScrewResult> plan(Collection<Pedicle> pedicles) {
        return plan(pedicles, settings.catalogue(), done -> {});
    }

    /**
     * The same, with screws from a part of the catalogue. Throws {@code BadInputException} if no level can be meant.
     *
     * @param progress is told of each pedicle that has been dealt with, from any thread
     */
    public List<ScrewResult> plan(Collection<Pedicle> pedicles, Catalogue choice, Consumer<Pedicle> progress) {
        Catalogue sizes = choice.forDrill(settings.drillDiameterMetres());
        List<Pedicle> wanted = pedicles.stream().sorted().distinct().toList();
        boolean alone = wanted.size() == 1;
        SortedMap<Pedicle, ScrewResult> refused = review(wanted);
        Set<Pedicle> plain = new HashSet<>();
        Map<Screw, ScrewResult> finished = new ConcurrentHashMap<>();
        // A screw that fails its checks may make another the top of the construct, so the rest is then laid out anew.
        while (true) {
            List<Pedicle> open =
                    wanted.stream().filter(one -> !refused.containsKey(one)).toList();
            var layout = new Layout(anatomy, settings, sizes, open, plain, alone);
            List<Screw> construct = layout.construct();
            List<ScrewResult> results = TwoAtATime.map(List.copyOf(layout.screws.values()), screw -> {
                ScrewResult result = finished.get(screw);
                if (result == null) {
                    result = complete(screw, sizes, construct, alone);
                    finished.put(screw, result);
                    progress.accept(screw.pedicle());
                }
                return result;
            });
            boolean settled = true;
            for (ScrewResult result : results) {
                if (result instanceof ScrewResult.Refused && layout.isDrillable(result.pedicle())) {
                    settled = false;
                    if (!plain.add(result.pedicle())) {
                        refused.put(result.pedicle(), result);
                    }
                }
            }
            if (settled) {
                layout.refusals.forEach((pedicle, reason) -> refused.put(pedicle, refusal(pedicle, reason, 0)));
                return together(refused, results, alone);
            }
        }
    }

    /** Returns the refusals of levels whose labels are wrong. */
    private SortedMap<Pedicle, ScrewResult> review(List<Pedicle> pedicles) {
        List<Level> levels = pedicles.stream().map(Pedicle::level).distinct().toList();
        Map<Level, BadInputException> unusable = new ConcurrentHashMap<>();
        TwoAtATime.forEach(levels, level -> {
            try {
                var unused = anatomy.at(level);
            } catch (BadInputException e) {
                unusable.put(level, e);
            }
        });
        if (unusable.size() == levels.size()) {
            throw new TreeMap<>(unusable).firstEntry().getValue();
        }
        SortedMap<Pedicle, ScrewResult> refused = new TreeMap<>();
        for (Pedicle pedicle : pedicles) {
            BadInputException cause = unusable.get(pedicle.level());
            if (cause != null) {
                String reason = String.valueOf(cause.getMessage()).replaceFirst("\\.$", "");
                refused.put(pedicle, new ScrewResult.Refused(pedicle, reason, 0, List.of()));
            } else {
                anatomy.at(pedicle.level())
                        .fault()
                        .ifPresent(fault -> refused.put(pedicle, refusal(pedicle, fault, 0)));
            }
        }
        return refused;
    }

    /** Assesses each screw again, now that the others have their sizes. */
    private List<ScrewResult> together(Map<Pedicle, ScrewResult> refused, List<ScrewResult> results, boolean alone) {
        SortedMap<Pedicle, ScrewResult> all = new TreeMap<>(refused);
        results.forEach(result -> all.put(result.pedicle(), result));
        List<ScrewResult.Planned> planned = alone ? List.of() : ScrewResult.planned(results);
        List<Screw> construct = planned.stream().map(ScrewResult.Planned::screw).toList();
        TwoAtATime.map(planned, one -> one.with(assessor.assess(one.screw(), construct)))
                .forEach(result -> all.put(result.pedicle(), result));
        return List.copyOf(all.values());
    }

    private ScrewResult complete(Screw thickest, Catalogue sizes, List<Screw> construct, boolean alone) {
        Pedicle pedicle = thickest.pedicle();
        PlanResult hole = Planner.complete(
                anatomy.at(pedicle.level()),
                pedicle.side(),
                thickest.axis(),
                settings.drillDiameterMetres(),
                settings.probe());
        List<Screw> candidates = sizes.diametersMm().stream()
                .filter(diameter -> diameter <= thickest.implant().diameterMm())
                .map(diameter -> new Screw(
                        pedicle,
                        thickest.axis(),
                        sizes.filling(diameter, thickest.implant().lengthMm() / 1000)))
                .toList();
        return finish(hole, candidates, construct, alone);
    }

    /** Gives a lone axis of the user's own every check, and chooses its screw. One that misses its pedicle is bad input. */
    public ScrewResult check(Pedicle pedicle, ScrewAxis axis, Catalogue choice) {
        Catalogue sizes = choice.forDrill(settings.drillDiameterMetres());
        PlanResult hole = checkHole(pedicle, axis);
        double width = hole instanceof PlanResult.Planned ? widthAbout(pedicle, axis) : 0;
        List<Screw> candidates = Sizing.diametersFor(sizes, width).stream()
                .map(diameter -> new Screw(pedicle, axis, sizes.filling(diameter, axis.lengthMetres())))
                .toList();
        return finish(hole, candidates, List.of(), /* alone= */ true);
    }

    /** Gives a screw of the user's own every check, as one of a construct. One that misses its pedicle is bad input. */
    public ScrewResult check(Screw screw, Collection<Screw> construct) {
        var unused = new Catalogue(List.of(screw.implant())).forDrill(settings.drillDiameterMetres());
        return finish(checkHole(screw.pedicle(), screw.axis()), List.of(screw), construct, /* alone= */ false);
    }

    private PlanResult checkHole(Pedicle pedicle, ScrewAxis axis) {
        return Planner.check(
                anatomy.at(pedicle.level()), pedicle.side(), axis, settings.drillDiameterMetres(), settings.probe());
    }

    /** Chooses among screws for one hole, thinnest first. */
    private ScrewResult finish(PlanResult hole, List<Screw> candidates, Collection<Screw> construct, boolean alone) {
        Pedicle pedicle = candidates.get(0).pedicle();
        if (hole instanceof PlanResult.Refused refusal) {
            return new ScrewResult.Refused(pedicle, refusal.reason(), refusal.widthMetres(), refusal.warnings());
        }
        // What passes for one screw does for a thinner one, unless their heads differ; so the chosen one is asked too.
        int allowed = candidates.size();
        while (allowed > 1
                && objection(assessor.assess(candidates.get(allowed - 1), construct), alone)
                        .isPresent()) {
            allowed--;
        }
        Case plan =
                ((PlanResult.Planned) hole).plan().with(settings.assumptions()).with(settings.holder());
        List<String> notes = new ArrayList<>(hole.warnings());
        DoubleFunction<Certifier.Verdict> verdicts = certifier.forHole(plan);
        Screw screw = Sizing.choose(candidates.subList(0, allowed), verdicts, notes);
        Assessment assessment = assessor.assess(screw, construct);
        Optional<String> objection = objection(assessment, alone);
        if (objection.isPresent()) {
            return refusal(
                    pedicle,
                    "with a screw of " + screw.implant().size() + ", " + objection.get(),
                    widthAbout(pedicle, screw.axis()));
        }
        double diameter = screw.implant().diameterMetres();
        return new ScrewResult.Planned(
                screw, plan.withScrewDiameter(diameter), verdicts.apply(diameter), assessment, List.copyOf(notes));
    }

    private static Optional<String> objection(Assessment assessment, boolean alone) {
        return Optional.of(assessment.objections().stream()
                        .filter(finding -> !alone || finding.kind() != Finding.Kind.TOUCHES_JOINT_ABOVE)
                        .map(Finding::text)
                        .map(text -> Character.toLowerCase(text.charAt(0)) + text.substring(1, text.length() - 1))
                        .collect(Collectors.joining(", and ")))
                .filter(text -> !text.isEmpty());
    }

    private double widthAbout(Pedicle pedicle, ScrewAxis axis) {
        ReviewedVertebra bone = anatomy.at(pedicle.level());
        return BoneCorridor.widthBeside(bone.labels(), pedicle.level().verseLabel(), axis);
    }

    private ScrewResult refusal(Pedicle pedicle, String reason, double widthMetres) {
        return new ScrewResult.Refused(
                pedicle, reason, widthMetres, anatomy.at(pedicle.level()).warnings());
    }
}
