package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.setup.WorldFile;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.simulator.arm.ArmHabit;
import org.sonodrill.simulator.bench.ArmMode;
import org.sonodrill.simulator.bench.BenchArms;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.study.calibration.CalibrationRun;

/** A study as its YAML file gives it. Paths are relative to that file. */
record StudyFile(
        @Nullable Integer formatVersion,
        @Nullable String title,
        List<CaseEntry> cases,
        List<String> controllers,
        @Nullable String registration,
        @Nullable List<Condition> conditions,
        @Nullable JsonNode vary,
        @Nullable Boolean perCondition,
        Seeds seeds,
        @Nullable Boolean ownSeeds,
        @Nullable Double risk,
        @Nullable Double operationRisk,
        @Nullable String noise,
        @Nullable CalibrationEntry calibration,
        @Nullable FastEntry fast,
        @Nullable JsonNode world,
        @Nullable JsonNode budget,
        @Nullable Boolean sweep) {
    static final int FORMAT_VERSION = 1;

    private static final int MAX_SEEDS = 10_000_000;

    StudyFile {
        require(
                formatVersion == null || formatVersion == FORMAT_VERSION,
                "format_version is " + formatVersion + ", but this release reads only 1");
        require(!cases.isEmpty(), "a study needs at least one case");
        require(!controllers.isEmpty(), "a study needs at least one controller");
        require(conditions == null || !conditions.isEmpty(), "give at least one condition, or leave conditions out");
        for (String controller : controllers) {
            require(
                    PythonFile.isReference(controller)
                            || ControllerCatalog.find(controller).isPresent(),
                    "there is no controller '" + controller + "'; choose from "
                            + String.join(", ", Steering.controllers()) + ", or give its jar with --plugins");
        }
        requireDistinct("controller", controllers);
        require(
                registration == null
                        || PythonFile.isReference(registration)
                        || RegistrationMethods.names().contains(registration),
                "there is no registration method '" + registration + "'; choose from "
                        + String.join(", ", RegistrationMethods.names()) + ", or give its jar with --plugins");
        require(
                registration == null || fast == null || fast.errors() == null,
                "registration cannot change the errors of a log; use recorded_runs");
        require(risk == null || (risk > 0 && risk < 1), "risk must lie between 0 and 1, but is " + risk);
        require(
                operationRisk == null || (operationRisk > 0 && operationRisk < 1),
                "operation_risk must lie between 0 and 1, but is " + operationRisk);
        require(noise == null || calibration == null, "give either noise or calibration, not both");
        require(
                vary == null || vary.isNull() || fast == null || fast.errors() == null,
                "vary cannot change the errors of a log; use recorded_runs");
        Seeds calibrating = calibration == null ? null : calibration.seeds();
        Seeds recording = fast == null ? null : fast.seeds();
        requireDisjoint("seeds", seeds, "calibration", calibrating);
        requireDisjoint("fast", recording, "calibration", calibrating);
    }

    boolean varies() {
        return vary != null && !vary.isNull();
    }

    /** Says whether each condition has a noise model and recorded errors of its own. */
    boolean isPerCondition() {
        return Objects.requireNonNullElse(
                perCondition,
                varies() || (conditions != null && conditions.stream().anyMatch(each -> each.noise != null)));
    }

    /** Says whether the fast mode has one model for all controllers. The paper's own would not feel what is varied. */
    boolean hasOneFastModel() {
        return fast != null && Objects.requireNonNullElse(fast.sameModel, varies());
    }

    String registrationMethod() {
        return registration == null
                ? RegistrationMethods.DEFAULT
                : RegistrationMethods.named(registration).name();
    }

    /** Returns the seeds of the runs whose errors the fast mode plays, or null if it has none. */
    @Nullable
    Seeds replayedSeeds() {
        return fast == null ? null : fast.seeds();
    }

    /** Returns the seeds of the runs whose errors the study records. */
    Stream<Seeds> recordedSeeds() {
        return Stream.concat(
                Stream.ofNullable(calibration).map(CalibrationEntry::seeds), Stream.ofNullable(replayedSeeds()));
    }

    /** Returns every path that the file gives, with its conditions as {@code vary} has made them. */
    Stream<String> paths(List<Condition> all) {
        return Stream.of(
                        Stream.of(noise, fast == null ? null : fast.errors),
                        cases.stream()
                                .flatMap(entry -> Stream.of(entry.folder, entry.labels, entry.ct, entry.trueLabels)),
                        Stream.concat(
                                        Stream.of(world, budget),
                                        all.stream().flatMap(each -> Stream.of(each.world, each.budget)))
                                .filter(Objects::nonNull)
                                .filter(JsonNode::isTextual)
                                .map(JsonNode::asText)
                                .filter(WorldFile::isPath),
                        all.stream().map(Condition::noise),
                        all.stream().flatMap(each -> each.traces().stream()))
                .flatMap(paths -> paths)
                .filter(Objects::nonNull);
    }

    /** One of: a stored case; files to plan from; a generated patient's number. */
    record CaseEntry(
            @Nullable String name,
            @Nullable String folder,
            @Nullable String labels,
            @Nullable String ct,
            @Nullable String scheme,
            @Nullable Long generated,
            @Nullable String level,
            @Nullable String side,
            @Nullable List<String> levels,
            @Nullable List<Double> entryRasMm,
            @Nullable List<Double> tipRasMm,
            @Nullable String trueLabels,
            @Nullable String probe,
            @Nullable String probeHolder) {
        CaseEntry {
            var unused = ProbeHolder.named(probeHolder).holding(ProbeKind.named(probe));
            require(
                    folder == null || probeHolder == null,
                    "a folder has its own holder, so it goes without probe_holder");
            require(folder == null || probe == null, "a folder has its own probe, so it goes without probe");
            require(given(folder, labels, generated) == 1, "a case needs exactly one of folder, labels and generated");
            require(
                    labels != null || given(ct, scheme, entryRasMm, tipRasMm) == 0,
                    "ct, scheme, entry_ras_mm and tip_ras_mm go with labels only");
            require(
                    levels == null || (given(name, folder, level, side, entryRasMm) == 0 && !levels.isEmpty()),
                    "levels stands for both pedicles of each level named, so it goes without name, folder, level, side and entry_ras_mm");
            require(
                    levels != null || given(level, side) == (folder == null ? 2 : 0),
                    "a case needs level and side, or levels, unless it is a folder, which has its own");
            require(
                    (entryRasMm == null && tipRasMm == null)
                            || (entryRasMm != null
                                    && tipRasMm != null
                                    && entryRasMm.size() == 3
                                    && tipRasMm.size() == 3
                                    && !entryRasMm.equals(tipRasMm)),
                    "entry_ras_mm and tip_ras_mm go together, as two different points [x, y, z]");
        }
    }

    record Condition(
            String name,
            @Nullable String breathing,
            @Nullable List<String> breathings,
            @Nullable Double breathingMm,
            @Nullable ArmMode armMode,
            @Nullable Double scannerHz,
            @Nullable Double latencyMs,
            @Nullable Double frequencyMhz,
            @Nullable String arm,
            @Nullable String armHabit,
            @Nullable JsonNode world,
            @Nullable JsonNode budget,
            @Nullable Boolean sweep,
            @Nullable String noise) {
        static final Condition DEFAULT =
                new Condition("default", null, null, null, null, null, null, null, null, null, null, null, null, null);

        /** The keys that can be varied. */
        static final List<String> SETTINGS = List.of(
                "breathing",
                "breathing_mm",
                "arm_mode",
                "scanner_hz",
                "latency_ms",
                "frequency_mhz",
                "arm",
                "arm_habit",
                "world",
                "budget",
                "sweep",
                "noise");

        Condition {
            require(
                    breathingMm == null || (breathingMm >= 0 && breathingMm <= 20),
                    "breathing_mm must lie between 0 and 20, but is " + breathingMm);
            require(
                    breathings == null || (breathing == null && !breathings.isEmpty()),
                    "give one trace as breathing, or several as breathings");
            require(
                    frequencyMhz == null || (frequencyMhz >= 2 && frequencyMhz <= 12),
                    "frequency_mhz must lie between 2 and 12, but is " + frequencyMhz);
            timing(scannerHz, latencyMs);
            arms(arm, armHabit);
        }

        double breathingMillimetres() {
            return Objects.requireNonNullElse(breathingMm, 1000 * BenchSettings.BREATHING_METRES);
        }

        ArmMode mode() {
            return Objects.requireNonNullElse(armMode, ArmMode.TORQUE);
        }

        BenchArms arms() {
            return arms(arm, armHabit);
        }

        private static BenchArms arms(@Nullable String model, @Nullable String habits) {
            ArmType type = model == null ? ArmType.DEFAULT : ArmType.of(model, ArmType.BASIC_FLANGE_METRES);
            Set<ArmHabit> all = habits == null || habits.equalsIgnoreCase("none")
                    ? Set.of()
                    : Stream.of(habits.strip().split("[ ,+]+", -1))
                            .map(Condition::habit)
                            .collect(Collectors.toSet());
            return new BenchArms(type, type, all, List.of(), "");
        }

        private static ArmHabit habit(String name) {
            return Stream.of(ArmHabit.values())
                    .filter(habit -> habit.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException("arm_habit must be none, or some of "
                            + List.of(ArmHabit.values()).toString().toLowerCase(Locale.ROOT) + ", but has '" + name
                            + "'"));
        }

        List<String> traces() {
            return breathing != null ? List.of(breathing) : Objects.requireNonNullElse(breathings, List.of());
        }

        Timing timing() {
            return timing(scannerHz, latencyMs);
        }

        private static Timing timing(@Nullable Double hertz, @Nullable Double milliseconds) {
            return Timing.of(
                    hertz == null ? 1000.0 / (double) Timing.DEFAULT.period().toMillis() : hertz,
                    milliseconds == null ? (double) Timing.DEFAULT.latency().toMillis() : milliseconds);
        }
    }

    record Seeds(long first, int count) {
        Seeds {
            require(count >= 1 && count <= MAX_SEEDS, "there must be 1 to 10,000,000 seeds, not " + count);
            require(first >= 0 && first < Long.MAX_VALUE - count, "a first seed cannot be " + first);
        }

        long last() {
            return first + count - 1;
        }
    }

    enum Patients {
        CASES,
        GENERATED
    }

    /** Calibrates on the study's own cases, or on a new generated patient in each run. */
    record CalibrationEntry(
            int runs, @Nullable Long firstSeed, @Nullable Patients patients) {
        CalibrationEntry {
            require(runs >= 1, "calibration needs at least one run");
        }

        Seeds seeds() {
            return new Seeds(Objects.requireNonNullElse(firstSeed, CalibrationRun.FIRST_SEED), runs);
        }
    }

    /**
     * The errors to draw from: those of so many new runs, or a log.
     *
     * @param sameModel whether the paper's controllers meet the same patient, delays and grader as the others
     */
    record FastEntry(
            @Nullable Integer recordedRuns,
            @Nullable Long firstSeed,
            @Nullable String errors,
            @Nullable Boolean sameModel) {
        FastEntry {
            require(given(recordedRuns, errors) == 1, "fast needs either recorded_runs or errors");
            require(errors == null || firstSeed == null, "first_seed goes with recorded_runs only");
            require(errors == null || sameModel == null, "same_model goes with recorded_runs only");
        }

        /** Stored studies have these words in their fingerprints. */
        @Override
        public String toString() {
            return "FastEntry[recordedRuns=" + recordedRuns + ", firstSeed=" + firstSeed + ", errors=" + errors + "]"
                    + (sameModel == null ? "" : sameModel);
        }

        @Nullable
        Seeds seeds() {
            return recordedRuns == null
                    ? null
                    : new Seeds(Objects.requireNonNullElse(firstSeed, CalibrationRun.FIRST_FRESH_SEED), recordedRuns);
        }
    }

    static void requireDistinct(String what, List<String> names) {
        var seen = new HashSet<String>();
        names.forEach(name -> require(seen.add(name), "the " + what + " '" + name + "' is there twice"));
    }

    static void requireDisjoint(String name, @Nullable Seeds a, String otherName, @Nullable Seeds b) {
        if (a != null && b != null) {
            require(
                    a.last() < b.first || b.last() < a.first,
                    name + " (" + a.first + " to " + a.last() + ") and " + otherName + " (" + b.first + " to "
                            + b.last() + ") share seeds, so the model would be tested on its own data");
        }
    }

    private static long given(@Nullable Object... values) {
        return Stream.of(values).filter(Objects::nonNull).count();
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException(problem);
        }
    }
}
