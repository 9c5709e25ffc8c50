package org.sonodrill.evaluation.gym;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.operation.setup.WorldFile;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.CaseSource;
import org.sonodrill.v1.OpenBatchRequest;

/** Makes the tasks that a request describes. A case takes seconds to prepare, so the latest are kept. */
final class Tasks {
    private static final int KEPT_CASES = 8;

    /** A case, and what has been made of it so far. */
    private static final class Prepared {
        final Case plan;
        private @Nullable DrillCase drilling;
        private @Nullable ViewFinding viewFinding;

        Prepared(Case plan) {
            this.plan = plan;
        }

        DrillCase drilling() {
            drilling = drilling == null ? new DrillCase(plan) : drilling;
            return drilling;
        }

        ViewFinding viewFinding() {
            viewFinding = viewFinding == null ? new ViewFinding(plan) : viewFinding;
            return viewFinding;
        }
    }

    private final Supplier<BoneDetector> detectors;
    private final Map<Object, Prepared> oldestFirst = new LinkedHashMap<>(KEPT_CASES, 1, true);

    Tasks(Supplier<BoneDetector> detectors) {
        this.detectors = detectors;
    }

    /** Returns one for each of the request's cases. Throws BadInputException if it is not sound. */
    synchronized List<Task> of(OpenBatchRequest request) {
        if (request.getCasesCount() == 0) {
            throw new BadInputException("a batch needs at least one case.");
        }
        if (request.getImages() && request.getTask() == OpenBatchRequest.Task.TASK_DRILL_FAST) {
            throw new BadInputException("the fast environment has no images. Use the full one, or observe the state.");
        }
        return request.getCasesList().stream()
                .map(source -> taskOf(request, source))
                .toList();
    }

    private Task taskOf(OpenBatchRequest request, CaseSource source) {
        boolean shielded = !request.getWithoutShield();
        return switch (request.getTask()) {
            case TASK_DRILL_FAST -> new FastDrilling(prepared(source).drilling(), shielded);
            case TASK_DRILL_FULL ->
                new FullDrilling(prepared(source).drilling(), shielded, request.getImages(), detectors);
            case TASK_VIEW -> prepared(source).viewFinding();
            case TASK_UNSPECIFIED, UNRECOGNIZED -> throw new BadInputException("the request names no known task.");
        };
    }

    private Prepared prepared(CaseSource source) {
        if (source.hasGenerated()) {
            ErrorBudget world =
                    source.getWorld().isEmpty() ? ErrorBudget.REALISTIC : WorldFile.read(pathOf(source.getWorld()));
            return kept(List.of(source.getGenerated(), world), () -> GeneratedCases.any(source.getGenerated(), world));
        }
        if (!source.getWorld().isEmpty()) {
            throw new BadInputException(
                    "a planned case has a world of its own. Leave out the world, or give it to" + " 'sonodrill plan'.");
        }
        Path folder = pathOf(source.getFolder());
        Case stored = CaseFiles.read(folder);
        // case.json holds the volumes' checksums, so a case that has been planned anew is not taken for the old one.
        return kept(
                List.of(InputFiles.text(folder.resolve("case.json")), stored.assumptions()),
                () -> checked(stored, folder));
    }

    private Prepared kept(Object key, Supplier<Case> plan) {
        Prepared prepared = oldestFirst.computeIfAbsent(key, unused -> new Prepared(plan.get()));
        if (oldestFirst.size() > KEPT_CASES) {
            oldestFirst.remove(oldestFirst.keySet().iterator().next());
        }
        return prepared;
    }

    private static Case checked(Case stored, Path folder) {
        PlanResult result = Planner.checkLabels(stored);
        if (result instanceof PlanResult.Refused refused) {
            throw new BadInputException(
                    folder, "was planned without a check of its labels, and " + refused.reason() + ".");
        }
        return ((PlanResult.Planned) result).plan();
    }

    private static Path pathOf(String text) {
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new BadInputException("'" + text + "' is no path: " + e.getReason() + ".", e);
        }
    }
}
