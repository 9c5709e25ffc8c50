package org.sonodrill.study.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.calibration.NoiseEstimate;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.experiment.StudyFile.CalibrationEntry;
import org.sonodrill.study.run.Crew;

/** Each condition's noise model and, in the fast mode, its recorded errors. What the folder lacks of them is made. */
final class ConditionModels {
    private final Study study;
    private final StudyFolder folder;
    private final Recorder recorder;
    private final StudyRunner.Listener listener;
    private final Set<String> warned = new HashSet<>();
    private final Map<Integer, NoiseModel> noise = new HashMap<>();
    private final Map<Integer, ErrorLog> recordings = new HashMap<>();

    ConditionModels(Study study, StudyFolder folder, Crew crew, StudyRunner.Listener listener) {
        this.study = study;
        this.folder = folder;
        this.listener = listener;
        recorder = new Recorder(study, crew, listener);
    }

    void requireRoom(List<Integer> conditions) {
        for (Recorder.Group group : groupsOf(conditions)) {
            study.file.recordedSeeds().forEach(group::requireRoomFor);
        }
    }

    /** Says whether {@link #prepare} would only read. */
    boolean areStored(List<Integer> conditions) {
        StudyFile.Seeds seeds = study.file.replayedSeeds();
        return conditions.stream().allMatch(condition -> Files.exists(folder.noiseFile(condition)))
                && (seeds == null || groupsOf(conditions).stream().allMatch(group -> group.holds(seeds)));
    }

    /** A model is always read back from the folder, so that a resumed study uses the very same one. */
    void prepare(List<Integer> conditions) throws InterruptedException {
        List<Integer> lacking = conditions.stream()
                .filter(condition -> !Files.exists(folder.noiseFile(condition)))
                .toList();
        Map<Integer, NoiseModel> calibrated =
                calibrate(lacking.stream().filter(n -> study.noise(n) == null).toList());
        for (int condition : conditions) {
            Path file = folder.noiseFile(condition);
            if (!Files.exists(file)) {
                NoiseModel model = calibrated.getOrDefault(condition, study.noise(condition));
                StudyFolder.writeText(file, Objects.requireNonNull(model).toJson());
            }
            NoiseModel stored = NoiseFile.read(file);
            NoiseFile.mismatch(stored, study.design.perception()).ifPresent(warning -> warnOnce("", warning));
            noise.put(condition, stored);
        }
        StudyFile.Seeds seeds = study.file.replayedSeeds();
        if (seeds != null) {
            recorder.record("recording", seeds, false, groupsOf(conditions))
                    .forEach((group, log) -> group.conditions().forEach(condition -> recordings.put(condition, log)));
        }
    }

    /** Thread-safe once its condition is prepared. */
    PartRunner runnerOf(Design.Part part) {
        return new PartRunner(
                study,
                part,
                Objects.requireNonNull(noise.get(part.condition())),
                recordings.getOrDefault(part.condition(), study.errors));
    }

    private Map<Integer, NoiseModel> calibrate(List<Integer> conditions) throws InterruptedException {
        Map<Integer, NoiseModel> models = new HashMap<>();
        if (conditions.isEmpty()) {
            return models;
        }
        CalibrationEntry calibration = Objects.requireNonNull(study.file.calibration());
        boolean generated = calibration.patients() == StudyFile.Patients.GENERATED;
        recorder.record("calibration", calibration.seeds(), generated, groupsOf(conditions))
                .forEach((group, log) -> {
                    NoiseEstimate estimate = NoiseEstimate.of(
                            log,
                            generated || study.subjects.size() > 1
                                    ? Calibration.Means.PER_RUN
                                    : Calibration.Means.POOLED,
                            (generated ? "simulated on generated patients" : "simulated on the study's own cases")
                                    + group.under(),
                            study.design.perception());
                    estimate.warnings()
                            .forEach(warning ->
                                    warnOnce(group.under().isEmpty() ? "" : "first" + group.under() + ": ", warning));
                    conditions.stream()
                            .filter(group.conditions()::contains)
                            .forEach(condition -> models.put(condition, estimate.model()));
                });
        return models;
    }

    /** A grid would repeat a warning for each of its points, with other numbers. */
    private void warnOnce(String where, String warning) {
        if (warned.add(warning.replaceAll("\\d+", ""))) {
            listener.warn(where + warning);
        }
    }

    private List<Recorder.Group> groupsOf(List<Integer> conditions) {
        return conditions.stream().map(this::groupOf).distinct().toList();
    }

    private Recorder.Group groupOf(int condition) {
        boolean apart = study.file.isPerCondition();
        List<Integer> alike = study.allConditions().stream()
                .filter(other -> !apart || study.conditions.get(other).hasBenchOf(study.conditions.get(condition)))
                .toList();
        return new Recorder.Group(
                folder.recordingsOf(alike.get(0)),
                alike,
                apart ? " under " + study.design.conditions().get(alike.get(0)).name() : "");
    }
}
