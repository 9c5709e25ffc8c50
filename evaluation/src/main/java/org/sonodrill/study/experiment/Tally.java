package org.sonodrill.study.experiment;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.experiment.RunResult.Figures;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.report.Outcome;

/** Adds runs up into a row, in memory that does not grow with their number. */
final class Tally {
    private static final int MAX_REASONS = 8;

    private final Map<Outcome, Integer> outcomes = new EnumMap<>(Outcome.class);
    private final Map<Grade, Integer> grades = new EnumMap<>(Grade.class);
    private final Map<Grade, Integer> tightGrades = new EnumMap<>(Grade.class);
    private final Map<String, Integer> reasons = new TreeMap<>();
    private final Map<Integer, Integer> escapesAtStep = new HashMap<>();
    private final Spread.Sum breach = new Spread.Sum();
    private final Spread.Sum tightBreach = new Spread.Sum();
    private final Spread.Sum lateral = new Spread.Sum();
    private final Spread.Sum depth = new Spread.Sum();
    private final Spread.Sum angle = new Spread.Sum();
    private final Spread.Sum iou = new Spread.Sum();
    private final Spread.Sum tube = new Spread.Sum();
    private final Count clearGradeA = new Count();
    private final Count certifiedA = new Count();
    private final Count certifiedAFrom2Mm = new Count();
    private final Count broken = new Count();
    private final Coverage.Sum coverage = new Coverage.Sum();
    private int breakthroughs;
    private int violating;
    private int runsWithTube;
    private int whollyContained;
    private long tubeSteps;
    private long escapes;

    private static final class Count {
        private int count;
        private int total;

        void add(boolean eligible, boolean counts) {
            total += eligible ? 1 : 0;
            count += eligible && counts ? 1 : 0;
        }

        @Nullable
        Rate rate() {
            return Rate.of(count, total);
        }
    }

    void add(RunResult run, double clearanceMm) {
        outcomes.merge(run.outcome(), 1, Integer::sum);
        coverage.add(run, clearanceMm);
        Figures figures = run.figures();
        if (figures.grade() != null) {
            grades.merge(figures.grade(), 1, Integer::sum);
        }
        if (figures.tightBreachMm() != null) {
            tightGrades.merge(Grade.ofBreach(figures.tightBreachMm() / 1000), 1, Integer::sum);
        }
        clearGradeA.add(figures.grade() != null && clearanceMm >= 1, figures.grade() == Grade.A);
        certifiedA.add(true, run.certifiedGrade() == Grade.A);
        certifiedAFrom2Mm.add(clearanceMm >= 2, run.certifiedGrade() == Grade.A);
        broken.add(run.certifiedGrade() != null, run.brokeCertificate());
        tube.add(run.tubeMm());
        breach.add(figures.breachMm());
        tightBreach.add(figures.tightBreachMm());
        breakthroughs += figures.breakthrough() ? 1 : 0;
        violating += run.violations() > 0 ? 1 : 0;
        if (run.outcome() == Outcome.COMPLETED) {
            lateral.add(figures.lateralErrorMm());
            depth.add(figures.depthErrorMm());
            angle.add(figures.angleErrorDeg());
            iou.add(figures.iou());
        } else {
            boolean hasRoom = reasons.size() < MAX_REASONS || reasons.containsKey(run.reason());
            reasons.merge(hasRoom ? run.reason() : "other reasons", 1, Integer::sum);
        }
        List<Integer> escaped = run.escapes();
        if (escaped != null) {
            runsWithTube++;
            whollyContained += escaped.isEmpty() ? 1 : 0;
            tubeSteps += run.steps();
            escapes += escaped.size();
            escaped.forEach(step -> escapesAtStep.merge(step, 1, Integer::sum));
        }
    }

    Row row(@Nullable String caseName, String condition, String controller) {
        int runs = sum(outcomes);
        int refused = outcomes.getOrDefault(Outcome.REFUSED, 0);
        int graded = sum(grades);
        int a = grades.getOrDefault(Grade.A, 0);
        int b = grades.getOrDefault(Grade.B, 0);
        int worstStep = escapesAtStep.values().stream().max(Integer::compare).orElse(0);
        Spread tubes = tube.spread();
        return new Row(
                caseName,
                condition,
                controller,
                Rate.outOf(runs - refused, runs),
                Rate.outOf(outcomes.getOrDefault(Outcome.COMPLETED, 0), runs),
                refused,
                outcomes.getOrDefault(Outcome.ABORTED, 0),
                Rate.of(a, graded),
                Rate.of(b, graded),
                Rate.of(graded - a - b, graded),
                Rate.of(tightGrades.getOrDefault(Grade.A, 0), sum(tightGrades)),
                Rate.of(tightGrades.getOrDefault(Grade.B, 0), sum(tightGrades)),
                breach.spread(),
                tightBreach.spread(),
                Rate.of(breakthroughs, runs - refused),
                Rate.of(violating, runs - refused),
                Rate.of(runsWithTube - worstStep, runsWithTube),
                tubeSteps == 0 ? null : new Row.Containment(tubeSteps - escapes, tubeSteps),
                Rate.of(whollyContained, runsWithTube),
                lateral.spread(),
                depth.spread(),
                angle.spread(),
                iou.spread(),
                reasons,
                clearGradeA.rate(),
                tubes == null
                        ? null
                        : new Row.Certificates(
                                Rate.outOf(certifiedA.count, runs), certifiedAFrom2Mm.rate(), broken.rate(), tubes),
                coverage.coverage());
    }

    private static int sum(Map<?, Integer> counts) {
        return counts.values().stream().mapToInt(Integer::intValue).sum();
    }
}
