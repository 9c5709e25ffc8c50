package org.sonodrill.study.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.files.Settings;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.messages.Perception;
import org.sonodrill.operation.setup.PlannedWith;
import org.sonodrill.planning.Case;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.world.World.TrueLabels;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.experiment.StudyFile.CaseEntry;
import org.sonodrill.study.experiment.StudyFile.Condition;
import org.sonodrill.study.report.TrueWorld;
import org.sonodrill.study.run.GeneratedCases;

/** A study with all its input read and checked, so that nothing can be found missing an hour later. */
public final class Study {
    /** A fast run takes milliseconds, so this many are stored together. */
    private static final int FAST_SEEDS_PER_PART = 250;

    /** Each part is a file, and each controller's runs are counted in an int. */
    private static final int MAX_PARTS = 100_000_000;

    private static final int MAX_RUNS = 2_000_000_000;

    final StudyFile file;
    final List<Subject> subjects;
    final List<ConditionSetup> conditions;

    /** The cases of one entry of the file, and what was noted while they were planned. */
    private record Entry(List<Subject> subjects, List<String> notes) {}

    /** Null if the study calibrates its own. */
    private final @Nullable NoiseModel noise;

    /** Null unless the fast mode is given a log. */
    final @Nullable ErrorLog errors;

    final Design design;
    final StudyCode code;

    /** The study file, and every file that it names. */
    final List<Path> inputs;

    /**
     * Reads a study file and plans its cases.
     *
     * @param generated whether to put the demo's generated patient in place of the file's cases
     * @param perception names the detector that the study will use
     */
    public static Study read(Path path, boolean generated, String perception, Consumer<String> notes) {
        return read(path, generated, perception, notes, null);
    }

    /** As the other {@code read}, with leave to run the Python files that it names unless that is null. */
    @API(status = API.Status.INTERNAL)
    public static Study read(
            Path path,
            boolean generated,
            String perception,
            Consumer<String> notes,
            StudyCode.@Nullable Permission permission) {
        return new Study(path, generated, perception, notes, permission);
    }

    private Study(
            Path path,
            boolean generated,
            String perception,
            Consumer<String> notes,
            StudyCode.@Nullable Permission permission) {
        file = Settings.read(path, StudyFile.class);
        code = new StudyCode(file, path, permission);
        List<Variation.Point> points = Variation.of(file, path);
        List<Condition> given = points.stream().map(Variation.Point::condition).toList();
        inputs = Stream.concat(Stream.of(path), file.paths(given).map(path::resolveSibling))
                .toList();
        if (!file.isPerCondition() && given.stream().anyMatch(condition -> condition.noise() != null)) {
            throw new BadInputException(path, "gives a condition its own noise. Leave out 'per_condition: false'.");
        }
        conditions = points.stream()
                .map(point -> ConditionSetup.of(point, file, path))
                .toList();
        var fingerprint = new Fingerprint();
        conditions.forEach(condition -> condition.addTo(fingerprint));
        String log = file.fast() == null ? null : file.fast().errors();
        errors = log == null ? null : ErrorLog.read(path.resolveSibling(log));
        ErrorBudget budget = ConditionSetup.budgetOf(file, path);
        ErrorBudget plannedFor = Objects.requireNonNullElse(budget, ErrorBudget.IDEAL);
        subjects = (generated
                        ? Stream.of(new Subject("generated patient", GeneratedCases.demo(plannedFor), null))
                        : planned(path, plannedFor, notes).stream())
                .map(subject -> budget == null ? subject : subject.certifiedFor(budget))
                .toList();
        if (subjects.isEmpty()) {
            throw new BadInputException(path, "the planner refuses every pedicle that it names. Add other cases.");
        }
        var assumptions = new StudyAssumptions(file, path, subjects, notes);
        noise = assumptions.noise();
        subjects.forEach(subject -> fingerprint.addCase(subject.plan()));
        for (Subject subject : subjects) {
            if (!subject.plan().assumptions().budget().isIdeal()) {
                fingerprint.addTree(
                        Json.tree(subject.plan().assumptions().budget().byPath()));
            }
            if (subject.trueLabels() != null) {
                fingerprint.add(subject.name()).addVolume(subject.trueLabels().labels());
            }
        }
        checkWorlds(path, given, notes);
        Plugins.digests().forEach(fingerprint::add);
        fingerprint.add(noise == null ? file.calibration() + "" : noise.toJson());
        if (file.isPerCondition()) {
            allConditions().stream()
                    .map(this::noise)
                    .filter(Objects::nonNull)
                    .forEach(own -> fingerprint.add(own.toJson()));
        }
        fingerprint.add(log == null ? file.fast() + "" : InputFiles.text(path.resolveSibling(log)));
        try {
            StudyFile.requireDistinct(
                    "case name", subjects.stream().map(Subject::name).toList());
            StudyFile.requireDistinct(
                    "condition", given.stream().map(Condition::name).toList());
        } catch (IllegalArgumentException e) {
            throw new BadInputException(path, e.getMessage() + ". Give each a name of its own.", e);
        }
        requireManageable(path, conditions.size());
        design = new Design(
                Objects.requireNonNullElse(
                        file.title(), String.valueOf(path.getFileName()).replaceFirst("\\.\\w+$", "")),
                subjects.stream()
                        .map(subject -> new Design.Pedicle(
                                subject.name(),
                                1000 * subject.plan().screw().lengthMetres(),
                                1000 * subject.plan().clearanceMetres(),
                                subject.trueLabels() == null ? null : true))
                        .toList(),
                conditions.stream().map(ConditionSetup::description).toList(),
                file.controllers(),
                file.seeds().first(),
                file.seeds().count(),
                seedsPerPart(),
                Objects.requireNonNullElse(file.risk(), ControlProblem.DEFAULT_RISK),
                file.fast() != null,
                Perception.name(perception, file.registrationMethod()),
                fingerprint.finish(),
                assumptions.operationRisk(),
                file.ownSeeds());
        if (file.calibration() != null) {
            try {
                var all = new StudyFile.Seeds(design.firstSeed(), (int) (design.lastSeed() - design.firstSeed() + 1));
                StudyFile.requireDisjoint(
                        "seeds", all, "calibration", file.calibration().seeds());
            } catch (IllegalArgumentException e) {
                throw new BadInputException(path, e.getMessage() + ". Choose other seeds.", e);
            }
        }
    }

    /** Returns the bench of a condition, with a case's true labels if it has any. Both are places in the design's lists. */
    BenchSettings bench(int pedicle, int condition) {
        BenchSettings bench = conditions.get(condition).bench();
        TrueLabels truth = subjects.get(pedicle).trueLabels();
        return truth == null ? bench : bench.with(bench.world().with(truth));
    }

    /** Returns a case as a condition has it certified. */
    Case plan(int pedicle, int condition) {
        ErrorBudget budget = conditions.get(condition).budget();
        return (budget == null ? subjects.get(pedicle) : subjects.get(pedicle).certifiedFor(budget)).plan();
    }

    List<Integer> allConditions() {
        return IntStream.range(0, conditions.size()).boxed().toList();
    }

    /** Returns a condition's noise model, or null if the study calibrates it. */
    @Nullable
    NoiseModel noise(int condition) {
        NoiseModel own = conditions.get(condition).noise();
        if (own != null) {
            return own;
        }
        return file.isPerCondition() && noise != null && file.noise() == null
                ? new PlannedWith(plan(0, condition).assumptions()).noise()
                : noise;
    }

    /** Planning takes seconds for each pedicle, so all cores share it. */
    private List<Subject> planned(Path path, ErrorBudget budget, Consumer<String> notes) {
        file.cases().forEach(entry -> requireFiles(entry, path));
        List<Entry> entries = file.cases().parallelStream()
                .map(entry -> {
                    List<String> noted = new ArrayList<>();
                    return new Entry(Subject.of(entry, path, budget, noted::add), noted);
                })
                .toList();
        entries.forEach(entry -> entry.notes.forEach(notes));
        return entries.stream().flatMap(entry -> entry.subjects.stream()).toList();
    }

    private void checkWorlds(Path path, List<Condition> given, Consumer<String> notes) {
        boolean allIdeal =
                conditions.stream().allMatch(each -> each.bench().world().isIdeal());
        if (!allIdeal || subjects.stream().anyMatch(subject -> subject.trueLabels() != null)) {
            if (errors != null) {
                throw new BadInputException(
                        path, "a world or true_labels cannot change the errors of a log. Use recorded_runs.");
            }
        }
        if (IntStream.range(0, conditions.size())
                .anyMatch(condition -> IntStream.range(0, subjects.size())
                        .anyMatch(pedicle -> !plan(pedicle, condition)
                                .assumptions()
                                .budget()
                                .covers(conditions
                                        .get(condition)
                                        .bench()
                                        .world()
                                        .budget())))) {
            notes.accept("A world is not allowed for. " + TrueWorld.NOT_CERTIFIED);
        }
        if (file.varies()
                && file.calibration() == null
                && given.stream().allMatch(condition -> condition.noise() == null)
                && !conditions.stream().allMatch(conditions.get(0)::hasBenchOf)) {
            notes.accept(
                    "No noise model was measured under the varied conditions. Add 'calibration' to give each its own.");
        }
        if (allIdeal
                && Stream.concat(Stream.of(file.world()), given.stream().map(Condition::world))
                        .allMatch(world -> world == null || world.isNull())
                && subjects.stream()
                        .anyMatch(subject ->
                                !subject.plan().assumptions().budget().isIdeal())) {
            notes.accept("A case was planned for another world, but a study with no 'world' runs in the ideal one.");
        }
    }

    private int seedsPerPart() {
        return file.fast() == null ? 1 : FAST_SEEDS_PER_PART;
    }

    private void requireManageable(Path path, int conditions) {
        int seeds = file.seeds().count();
        double runs = (double) subjects.size() * conditions * seeds;
        long max = Math.min(MAX_RUNS, (long) MAX_PARTS * seedsPerPart());
        if (runs > max) {
            throw new BadInputException(
                    path,
                    String.format(
                            Locale.ROOT,
                            "asks for too many runs: cases x conditions x seeds is %d x %d x %,d = %,.0f,"
                                    + " and the limit is %,d. Take fewer, or split the study.",
                            subjects.size(),
                            conditions,
                            seeds,
                            runs,
                            max));
        }
        if (Boolean.TRUE.equals(file.ownSeeds()) && file.seeds().first() > Long.MAX_VALUE - (long) runs) {
            throw new BadInputException(path, "runs out of seeds before its last case. Begin at a lower one.");
        }
    }

    private static void requireFiles(CaseEntry entry, Path path) {
        for (String given : new String[] {entry.folder(), entry.labels(), entry.ct(), entry.trueLabels()}) {
            if (given != null && !Files.exists(path.resolveSibling(given))) {
                throw new BadInputException(
                        path,
                        "names " + path.resolveSibling(given).normalize()
                                + ", which does not exist. Paths count from the study file's folder. "
                                + "Correct it, or add --generated to run the study on a generated patient.");
            }
        }
    }
}
