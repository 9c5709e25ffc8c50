package org.sonodrill.study.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Settings;
import org.sonodrill.simulator.bench.ArmMode;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.experiment.StudyFile.CaseEntry;
import org.sonodrill.study.experiment.StudyFile.Condition;
import org.sonodrill.study.run.GeneratedCases;

/** A study with all its input read and checked, so that nothing can be found missing an hour later. */
public final class Study {
    /** A fast run takes milliseconds, so this many are stored together. */
    private static final int FAST_SEEDS_PER_PART = 250;

    final StudyFile file;
    final List<Subject> subjects;
    final List<BenchSettings> benches = new ArrayList<>();

    /** Null if the study calibrates its own. */
    final @Nullable NoiseModel noise;

    /** Null unless the fast mode is given a log. */
    final @Nullable ErrorLog errors;

    final Design design;

    /**
     * Reads a study file and plans its cases.
     *
     * @param generated whether to put the demo's generated patient in place of the file's cases
     * @param perception names the detector that the study will use
     */
    public static Study read(Path path, boolean generated, String perception, Consumer<String> notes) {
        return new Study(path, generated, perception, notes);
    }

    private Study(Path path, boolean generated, String perception, Consumer<String> notes) {
        file = Settings.read(path, StudyFile.class);
        var fingerprint = new Fingerprint();
        List<Design.Condition> conditions = new ArrayList<>();
        for (Condition condition : Objects.requireNonNullElse(file.conditions(), List.of(Condition.DEFAULT))) {
            Path trace = condition.breathing() == null ? null : path.resolveSibling(condition.breathing());
            double millimetres =
                    Objects.requireNonNullElse(condition.breathingMm(), 1000 * BenchSettings.BREATHING_METRES);
            ArmMode mode = Objects.requireNonNullElse(condition.armMode(), ArmMode.TORQUE);
            benches.add(BenchSettings.defaults().with(mode.commandMode()).withBreathing(trace, millimetres / 1000));
            fingerprint.add(trace == null ? "" : InputFiles.text(trace));
            conditions.add(new Design.Condition(
                    condition.name(),
                    millimetres + " mm of " + (trace == null ? "generated" : "recorded") + " breathing, "
                            + mode.name().toLowerCase(Locale.ROOT) + " mode"));
        }
        noise = givenNoise(file, path);
        String log = file.fast() == null ? null : file.fast().errors();
        errors = log == null ? null : ErrorLog.read(path.resolveSibling(log));
        subjects = generated
                ? List.of(new Subject("generated patient", GeneratedCases.demo()))
                : file.cases().stream()
                        .map(entry -> subject(entry, path, notes))
                        .toList();
        subjects.forEach(subject -> fingerprint.addCase(subject.plan()));
        fingerprint.add(noise == null ? file.calibration() + "" : noise.toJson());
        fingerprint.add(log == null ? file.fast() + "" : InputFiles.text(path.resolveSibling(log)));
        try {
            StudyFile.requireDistinct(
                    "case name", subjects.stream().map(Subject::name).toList());
            StudyFile.requireDistinct(
                    "condition", conditions.stream().map(Design.Condition::name).toList());
        } catch (IllegalArgumentException e) {
            throw new BadInputException(path, e.getMessage() + ". Give each a name of its own.", e);
        }
        design = new Design(
                Objects.requireNonNullElse(
                        file.title(), String.valueOf(path.getFileName()).replaceFirst("\\.\\w+$", "")),
                subjects.stream()
                        .map(subject -> new Design.Pedicle(
                                subject.name(),
                                1000 * subject.plan().screw().lengthMetres(),
                                1000 * subject.plan().clearanceMetres()))
                        .toList(),
                conditions,
                file.controllers(),
                file.seeds().first(),
                file.seeds().count(),
                file.fast() == null ? 1 : FAST_SEEDS_PER_PART,
                Objects.requireNonNullElse(file.risk(), ControlProblem.DEFAULT_RISK),
                file.fast() != null,
                perception,
                fingerprint.finish());
    }

    private static @Nullable NoiseModel givenNoise(StudyFile file, Path path) {
        if (file.calibration() != null) {
            return null;
        }
        return file.noise() == null ? NoiseModel.shipped() : NoiseFile.read(path.resolveSibling(file.noise()));
    }

    private static Subject subject(CaseEntry entry, Path path, Consumer<String> notes) {
        for (String given : new String[] {entry.folder(), entry.labels(), entry.ct()}) {
            if (given != null && !Files.exists(path.resolveSibling(given))) {
                throw new BadInputException(
                        path,
                        "names " + path.resolveSibling(given).normalize()
                                + ", which does not exist. Paths count from the study file's folder. "
                                + "Correct it, or add --generated to run the study on a generated patient.");
            }
        }
        return Subject.of(entry, path, notes);
    }
}
