package org.sonodrill.study.experiment;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one controller achieved under one condition. A figure that no run has is null.
 *
 * @param caseName null for all cases together
 * @param feasible the runs that were not refused
 * @param gradeA like the other grades, of the runs that got deep enough to be graded
 * @param tightGradeA the same for a pedicle with 0.5 mm to spare
 * @param breakthrough like {@code violating}, of the feasible runs
 * @param violating the runs in which the true state ever broke a constraint
 * @param mcp at the worst step, the runs that did not lie outside their tube
 * @param acp the share of all steps that lay inside the tube
 * @param whollyContained the runs that never left their tube
 * @param lateralErrorMm like the figures after it, of the completed runs
 * @param reasons why runs were refused or aborted, and how many
 * @param clearGradeA grade A among pedicles with 1 mm of planned clearance or more
 * @param certificates null for a controller that certifies nothing
 * @param coverage null unless certificates rested on an error budget
 */
public record Row(
        @Nullable String caseName,
        String condition,
        String controller,
        Rate feasible,
        Rate completed,
        int refused,
        int aborted,
        @Nullable Rate gradeA,
        @Nullable Rate gradeB,
        @Nullable Rate gradeWorse,
        @Nullable Rate tightGradeA,
        @Nullable Rate tightGradeB,
        @Nullable Spread breachMm,
        @Nullable Spread tightBreachMm,
        @Nullable Rate breakthrough,
        @Nullable Rate violating,
        @Nullable Rate mcp,
        @Nullable Containment acp,
        @Nullable Rate whollyContained,
        @Nullable Spread lateralErrorMm,
        @Nullable Spread depthErrorMm,
        @Nullable Spread angleErrorDeg,
        @Nullable Spread iou,
        Map<String, Integer> reasons,
        @Nullable Rate clearGradeA,
        @Nullable Certificates certificates,
        @Nullable Coverage coverage) {
    /** Makes a row without a coverage. */
    public Row(
            @Nullable String caseName,
            String condition,
            String controller,
            Rate feasible,
            Rate completed,
            int refused,
            int aborted,
            @Nullable Rate gradeA,
            @Nullable Rate gradeB,
            @Nullable Rate gradeWorse,
            @Nullable Rate tightGradeA,
            @Nullable Rate tightGradeB,
            @Nullable Spread breachMm,
            @Nullable Spread tightBreachMm,
            @Nullable Rate breakthrough,
            @Nullable Rate violating,
            @Nullable Rate mcp,
            @Nullable Containment acp,
            @Nullable Rate whollyContained,
            @Nullable Spread lateralErrorMm,
            @Nullable Spread depthErrorMm,
            @Nullable Spread angleErrorDeg,
            @Nullable Spread iou,
            Map<String, Integer> reasons,
            @Nullable Rate clearGradeA,
            @Nullable Certificates certificates) {
        this(
                caseName,
                condition,
                controller,
                feasible,
                completed,
                refused,
                aborted,
                gradeA,
                gradeB,
                gradeWorse,
                tightGradeA,
                tightGradeB,
                breachMm,
                tightBreachMm,
                breakthrough,
                violating,
                mcp,
                acp,
                whollyContained,
                lateralErrorMm,
                depthErrorMm,
                angleErrorDeg,
                iou,
                reasons,
                clearGradeA,
                certificates,
                null);
    }

    /**
     * What was promised before the first cut, and whether it held.
     *
     * @param gradeA the runs certified A, of all
     * @param wideGradeA the same among pedicles with 2 mm of planned clearance or more
     * @param broken the certified runs that did worse than certified, or broke through
     */
    public record Certificates(
            Rate gradeA,
            @Nullable Rate wideGradeA,
            @Nullable Rate broken,
            Spread tubeMm) {}

    /** It has no interval, because the steps of a run are not independent. */
    public record Containment(long inside, long steps) {}
}
