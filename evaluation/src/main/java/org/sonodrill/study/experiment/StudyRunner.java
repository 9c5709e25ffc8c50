package org.sonodrill.study.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.FolderLock;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.calibration.NoiseEstimate;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.experiment.StudyFile.CalibrationEntry;
import org.sonodrill.study.run.Crew;

/** Runs whatever a folder still lacks of a study, or of one shard of it. */
public final class StudyRunner {
    /** Is called from several threads. */
    public interface Listener {
        void progress(String phase, int done, int total);

        void warn(String warning);

        /** Is told each part's runs once they are stored. */
        default void stored(List<RunResult> results) {}
    }

    private final Study study;
    private final Design design;
    private final StudyFolder folder;
    private final Crew crew;
    private final Listener listener;
    private final Recorder recorder;

    /**
     * Returns the summary, or nothing for a shard, whose results count only once they are merged.
     *
     * @param force whether to start afresh in a folder that holds a study
     */
    public static Optional<Summary> run(Study study, Shard shard, Path out, boolean force, Crew crew, Listener listener)
            throws InterruptedException {
        var folder = new StudyFolder(out, study.design, shard);
        var runner = new StudyRunner(study, folder, crew, listener);
        study.file.recordedSeeds().forEach(runner.recorder::requireRoomFor);
        try (FolderLock unused = folder.claim(force, study.inputs)) {
            runner.runMissingParts();
            return shard.equals(Shard.WHOLE) ? Optional.of(StudyResults.write(folder)) : Optional.empty();
        }
    }

    private StudyRunner(Study study, StudyFolder folder, Crew crew, Listener listener) {
        this.study = study;
        this.folder = folder;
        this.crew = crew;
        this.listener = listener;
        design = study.design;
        recorder = new Recorder(study, folder.path().resolve(StudyFolder.RECORDINGS), crew, listener);
    }

    private void runMissingParts() throws InterruptedException {
        NoiseModel noise = noise();
        ErrorLog recordings = recordings();
        int[] missing =
                folder.shard().parts(design).filter(n -> !folder.hasPart(n)).toArray();
        int total = folder.shard().parts(design).map(this::seedsIn).sum();
        var done = new AtomicInteger(
                total - Arrays.stream(missing).map(this::seedsIn).sum());
        String phase = design.fast() ? "fast mode, seeds" : "seeds";
        listener.progress(phase, done.get(), total);
        crew.work(missing.length, (detector, job) -> {
            List<RunResult> results = new PartRunner(study, design.part(missing[job]), noise).run(recordings, detector);
            folder.store(missing[job], results);
            listener.stored(results);
            listener.progress(phase, done.addAndGet(seedsIn(missing[job])), total);
        });
    }

    private int seedsIn(int part) {
        return design.part(part).seedCount();
    }

    /** The model is always read back from the folder, so that a resumed study uses the very same one. */
    private NoiseModel noise() throws InterruptedException {
        Path file = folder.path().resolve(StudyFolder.NOISE);
        if (!Files.exists(file)) {
            NoiseModel model =
                    study.noise == null ? calibrate(Objects.requireNonNull(study.file.calibration())) : study.noise;
            StudyFolder.writeText(file, model.toJson());
        }
        NoiseModel model = NoiseFile.read(file);
        NoiseFile.mismatch(model, design.perception()).ifPresent(listener::warn);
        return model;
    }

    private NoiseModel calibrate(CalibrationEntry calibration) throws InterruptedException {
        boolean generated = calibration.patients() == StudyFile.Patients.GENERATED;
        ErrorLog log = recorder.record("calibration", calibration.seeds(), generated);
        NoiseEstimate estimate = NoiseEstimate.of(
                log,
                generated || study.subjects.size() > 1 ? Calibration.Means.PER_RUN : Calibration.Means.POOLED,
                generated ? "simulated on generated patients" : "simulated on the study's own cases",
                design.perception());
        estimate.warnings().forEach(listener::warn);
        return estimate.model();
    }

    /** Returns the errors that the fast mode draws from, or null for a full study. */
    private @Nullable ErrorLog recordings() throws InterruptedException {
        StudyFile.Seeds seeds =
                study.file.fast() == null ? null : study.file.fast().seeds();
        return seeds == null ? study.errors : recorder.record("recording", seeds, false);
    }
}
