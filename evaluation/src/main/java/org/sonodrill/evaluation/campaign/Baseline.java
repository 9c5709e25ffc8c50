package org.sonodrill.evaluation.campaign;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import org.sonodrill.evaluation.run.Evidence;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.files.BadInputException;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.TimelineEntry;

/**
 * A generated patient, drilled once in lock-step with no fault, which shows when the drill is where. The times count as
 * a fault's do.
 *
 * @param passedOver why each patient drawn before this one was not drilled to the goal even without a fault
 */
record Baseline(
        Trial trial,
        String controller,
        LockStepRun.Series series,
        List<String> passedOver,
        double boneSeconds,
        double nearGoalSeconds,
        double goalSeconds,
        double endSeconds) {
    private static final double NEAR_GOAL_METRES = 0.003;
    static final int TRIES = 8;

    /** Far from the seeds of the campaign's other patients. */
    static final long NEXT_TRY = 100_000;

    static Baseline of(Design design, int patient, BoneDetector detector) {
        List<String> passedOver = new ArrayList<>();
        for (int n = 0; n < TRIES; n++) {
            long seed = design.seed() + patient + n * NEXT_TRY;
            Trial trial = design.trial(GeneratedCases.any(seed), seed);
            Optional<Baseline> baseline =
                    attempt(trial, trial.controller(), new LockStepRun.Series(trial, detector), passedOver);
            if (baseline.isPresent()) {
                return baseline.get();
            }
        }
        throw new BadInputException(TRIES + " patients in a row could not be drilled even without a fault; "
                + passedOver.get(TRIES - 1) + ". Try other settings with 'sonodrill demo --lockstep' first.");
    }

    /** Drills the same patient with another controller. */
    Optional<Baseline> with(String otherController) {
        return attempt(trial, otherController, series, passedOver);
    }

    private static Optional<Baseline> attempt(
            Trial trial, String controller, LockStepRun.Series series, List<String> passedOver) {
        Evidence evidence = series.run(controller, List.of());
        Operation operation = evidence.operation();
        if (operation.outcome() != Outcome.COMPLETED) {
            passedOver.add("patient " + trial.seed() + " with " + controller + " was "
                    + operation.outcome().name().toLowerCase(Locale.ROOT) + ": " + operation.reason());
            return Optional.empty();
        }
        return Optional.of(timed(trial, series, passedOver, evidence));
    }

    /** Takes the times from an operation in which the drill has moved. One that was aborted has its end for a goal. */
    static Baseline timed(Trial trial, LockStepRun.Series series, List<String> passedOver, Evidence evidence) {
        Operation operation = evidence.operation();
        var motion = new Motion(operation.plan().screw(), operation.truth(), evidence.inRoom());
        long origin = evidence.faults()
                .onsetNanos(Fault.at(FaultKind.MARKER_HIDDEN, 0))
                .orElseThrow();
        long bone = motion.reachedNanos(-operation.plan().screw().lengthMetres());
        long near = motion.reachedNanos(motion.deepestMetres(motion.lastNanos()) - NEAR_GOAL_METRES);
        long goal = evidence.ending().getTimelineList().stream()
                .filter(entry -> entry.getKind() == TimelineEntry.Kind.KIND_GOAL_REACHED)
                .mapToLong(TimelineEntry::getTimeNs)
                .findFirst()
                .orElse(motion.lastNanos());
        return new Baseline(
                trial,
                operation.controller(),
                series,
                passedOver,
                (double) (bone - origin) / 1e9,
                (double) (near - origin) / 1e9,
                (double) (goal - origin) / 1e9,
                (double) (motion.lastNanos() - origin) / 1e9);
    }

    /** Draws a time: 15 % before the bone, 65 % in it, and 20 % in the hole's last 3 mm. */
    double anyTime(SplittableRandom random) {
        double share = random.nextDouble();
        if (share < 0.15) {
            return between(0, boneSeconds, random);
        }
        return share < 0.8
                ? between(boneSeconds, nearGoalSeconds, random)
                : between(nearGoalSeconds, goalSeconds, random);
    }

    /** As {@link #anyTime}, but one in five falls on the way out. */
    double anyTimeThereAndBack(SplittableRandom random) {
        return random.nextInt(5) == 0 ? between(goalSeconds, endSeconds, random) : anyTime(random);
    }

    /** Draws a time in the middle half of the way through the bone. */
    double midDrill(SplittableRandom random) {
        double quarter = (nearGoalSeconds - boneSeconds) / 4;
        return between(boneSeconds + quarter, nearGoalSeconds - quarter, random);
    }

    static double between(double fromSeconds, double toSeconds, SplittableRandom random) {
        return Math.floor(1000 * (fromSeconds + random.nextDouble() * (toSeconds - fromSeconds))) / 1000;
    }
}
