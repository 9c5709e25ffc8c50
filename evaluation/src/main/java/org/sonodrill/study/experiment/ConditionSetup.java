package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.operation.setup.WorldFile;
import org.sonodrill.simulator.bench.BenchArms;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.simulator.patient.Breathing;
import org.sonodrill.simulator.patient.BreathingFile;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.world.World;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.experiment.StudyFile.Condition;

/**
 * A condition with its files read: the bench that is simulated, and what the services are told.
 *
 * @param budget null if each case is certified for its own
 * @param noise null unless the condition names a model of its own
 */
record ConditionSetup(
        Design.Condition description,
        BenchSettings bench,
        List<Path> traces,
        @Nullable ErrorBudget budget,
        boolean sweeps,
        @Nullable NoiseModel noise) {

    static ConditionSetup of(Variation.Point point, StudyFile file, Path path) {
        Condition condition = point.condition();
        World world = World.of(point.resized(
                Variation.WORLD, worldIn(isGiven(condition.world()) ? condition.world() : file.world(), path), path));
        List<Path> traces =
                condition.traces().stream().map(path::resolveSibling).toList();
        BenchSettings bench = bench(condition, traces, world);
        return new ConditionSetup(
                new Design.Condition(
                        condition.name(),
                        describe(condition, world),
                        world.isIdeal() ? null : world.budget().byPath(),
                        file.varies() ? point.base() : null,
                        point.parameters(),
                        file.isPerCondition() ? true : null),
                bench,
                traces,
                budget(point, file, world.budget(), path),
                !Boolean.FALSE.equals(condition.sweep() == null ? file.sweep() : condition.sweep()),
                condition.noise() == null ? null : NoiseFile.read(path.resolveSibling(condition.noise())));
    }

    /** Returns the budget that a study's cases are planned for, or null if it gives none. */
    static @Nullable ErrorBudget budgetOf(StudyFile file, Path path) {
        return isGiven(file.budget())
                ? worldIn(followsWorld(file.budget(), path) ? file.world() : file.budget(), path)
                : null;
    }

    /** What older releases did not know adds nothing, so that their studies keep their fingerprints. */
    void addTo(Fingerprint fingerprint) {
        fingerprint.add(traces.stream().map(InputFiles::text).collect(Collectors.joining()));
        if (!bench.world().isIdeal()) {
            fingerprint
                    .add(description.name())
                    .addTree(Json.tree(bench.world().budget().byPath()));
        }
        if (budget != null || !sweeps) {
            fingerprint
                    .add(description.name())
                    .add(sweeps)
                    .addTree(Json.tree(budget == null ? Map.of() : budget.byPath()));
        }
        if (noise != null) {
            fingerprint.add(description.name()).add(noise.toJson());
        }
    }

    /** Two such conditions make the same errors, whatever their services are told. */
    boolean hasBenchOf(ConditionSetup other) {
        return description.description().equals(other.description.description())
                && bench.world().budget().equals(other.bench.world().budget())
                && traces.equals(other.traces);
    }

    private static @Nullable ErrorBudget budget(Variation.Point point, StudyFile file, ErrorBudget world, Path path) {
        JsonNode own = point.condition().budget();
        JsonNode given = isGiven(own) ? own : file.budget();
        if (followsWorld(given, path)) {
            return point.resized(Variation.BUDGET, world, path);
        }
        if (!isGiven(given) && point.resizes(Variation.BUDGET)) {
            throw new BadInputException(
                    path, "varies a part of the budget, but gives no budget. Add one, such as 'budget: realistic'.");
        }
        return isGiven(own) || point.resizes(Variation.BUDGET)
                ? point.resized(Variation.BUDGET, worldIn(given, path), path)
                : null;
    }

    private static boolean followsWorld(@Nullable JsonNode budget, Path path) {
        return budget != null
                && budget.asText().equals(Variation.WORLD)
                && !Files.isRegularFile(path.resolveSibling(Variation.WORLD));
    }

    private static boolean isGiven(@Nullable JsonNode value) {
        return value != null && !value.isNull();
    }

    private static ErrorBudget worldIn(@Nullable JsonNode given, Path path) {
        return given == null || given.isNull() ? ErrorBudget.IDEAL : WorldFile.within(path, given);
    }

    /** Each seed picks one of the traces. */
    private static BenchSettings bench(Condition condition, List<Path> traces, World world) {
        double metres = condition.breathingMillimetres() / 1000;
        BenchSettings usual = BenchSettings.defaults().withBreathing(null, metres);
        List<Breathing> recorded =
                traces.stream().map(trace -> BreathingFile.read(trace, metres)).toList();
        return new BenchSettings(
                condition.mode().commandMode(),
                usual.dialect(),
                recorded.isEmpty()
                        ? usual.breathing()
                        : seed -> recorded.get(Math.floorMod(seed, recorded.size()))
                                .startingAnywhere(seed),
                condition.frequencyMhz() == null
                        ? usual.scanner()
                        : new ScannerSettings(
                                1e6 * condition.frequencyMhz(), usual.scanner().artefacts()),
                condition.timing(),
                List.of(),
                world,
                condition.arms());
    }

    private static String describe(Condition condition, World world) {
        Timing timing = condition.timing();
        BenchArms arms = condition.arms();
        return condition.breathingMillimetres() + " mm of "
                + (condition.traces().isEmpty() ? "generated" : "recorded")
                + " breathing, " + condition.mode().name().toLowerCase(Locale.ROOT) + " mode"
                + (timing.equals(Timing.DEFAULT)
                        ? ""
                        : ", a volume every " + timing.period().toMillis() + " ms, "
                                + timing.latency().toMillis() + " ms of latency")
                + (condition.frequencyMhz() == null ? "" : ", " + condition.frequencyMhz() + " MHz")
                + (condition.arm() == null ? "" : ", both arms " + arms.drill())
                + arms.habits().stream()
                        .sorted()
                        .map(habit -> ", " + habit.name().toLowerCase(Locale.ROOT) + " arms")
                        .collect(Collectors.joining())
                + (world.isIdeal() ? "" : ", in a world that is " + world.name());
    }
}
