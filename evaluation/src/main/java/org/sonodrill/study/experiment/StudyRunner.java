package org.sonodrill.study.experiment;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.sonodrill.files.FolderLock;
import org.sonodrill.plugins.Plugins;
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
    private final ConditionModels models;

    /**
     * Returns the summary, or nothing for a shard, whose results count only once they are merged.
     *
     * @param force whether to start afresh in a folder that holds a study
     */
    public static Optional<Summary> run(Study study, Shard shard, Path out, boolean force, Crew crew, Listener listener)
            throws InterruptedException {
        var folder = new StudyFolder(out, study.design, shard);
        var runner = new StudyRunner(study, folder, crew, listener);
        runner.models.requireRoom(study.allConditions());
        try (FolderLock unused = folder.claim(force, study.inputs)) {
            study.code.run(folder, listener::warn, runner::runMissingParts);
            return shard.equals(Shard.WHOLE) ? Optional.of(StudyResults.write(folder)) : Optional.empty();
        }
    }

    private StudyRunner(Study study, StudyFolder folder, Crew crew, Listener listener) {
        this.study = study;
        this.folder = folder;
        this.crew = crew;
        this.listener = listener;
        design = study.design;
        models = new ConditionModels(study, folder, crew, listener);
    }

    private void runMissingParts() throws InterruptedException {
        models.prepare(study.allConditions());
        int[] missing =
                folder.shard().parts(design).filter(n -> !folder.hasPart(n)).toArray();
        int total = folder.shard().parts(design).map(this::seedsIn).sum();
        var done = new AtomicInteger(
                total - Arrays.stream(missing).map(this::seedsIn).sum());
        String phase = design.fast() ? "fast mode, seeds" : "seeds";
        listener.progress(phase, done.get(), total);
        crew.work(missing.length, (detector, job) -> {
            List<RunResult> results = models.runnerOf(design.part(missing[job])).run(detector);
            Plugins.requireNoPythonFailure();
            folder.store(missing[job], results);
            listener.stored(results);
            listener.progress(phase, done.addAndGet(seedsIn(missing[job])), total);
        });
    }

    private int seedsIn(int part) {
        return design.part(part).seedCount();
    }
}
