package org.sonodrill.evaluation.campaign;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/** The result.json of a soak. It is written after every operation, and has passed only once all are done. */
record SoakResult(
        int formatVersion, Map<String, String> settings, boolean passed, List<String> findings, List<Run> operations) {
    /** Fewer operations than this show the warming up of the JVM, and nothing about growth. */
    private static final int FEWEST_FOR_GROWTH = 10;

    private static final double MOST_HEAP_MB = 5;
    private static final double MOST_THREADS = 5;
    private static final double MOST_RESIDENT_SHARE = 0.1;

    record Run(
            long seed,
            String outcome,
            String reason,
            int latchedHolds,
            long frames,
            long framesMissed,
            Footprint afterwards) {
        boolean wentWell() {
            return outcome.equals("completed") && latchedHolds == 0;
        }

        List<String> cells() {
            Double resident = afterwards.residentMb();
            return List.of(
                    Long.toString(seed),
                    outcome,
                    Integer.toString(latchedHolds),
                    framesMissed + "/" + (frames + framesMissed),
                    tenths(afterwards.heapMb()),
                    tenths(afterwards.buffersMb()),
                    Integer.toString(afterwards.threads()),
                    resident == null ? "-" : tenths(resident));
        }
    }

    static SoakResult of(Map<String, String> settings, int planned, List<Run> runs) {
        var findings = new Findings();
        long completed =
                runs.stream().filter(run -> run.outcome.equals("completed")).count();
        findings.target(completed == planned, completed + " of " + planned + " operations completed");
        findings.none(runs.stream().filter(run -> run.latchedHolds > 0).count(), "latched a hold");
        if (runs.size() < FEWEST_FOR_GROWTH) {
            findings.add("Growth is judged from " + FEWEST_FOR_GROWTH + " operations on.");
        } else {
            judge(findings, runs, "MB of heap", Footprint::heapMb, MOST_HEAP_MB, 0);
            judge(findings, runs, "MB of direct buffers", Footprint::buffersMb, MOST_HEAP_MB, 0);
            judge(findings, runs, "threads", Footprint::threads, MOST_THREADS, 0);
            if (runs.stream().allMatch(run -> run.afterwards.residentMb() != null)) {
                judge(
                        findings,
                        runs,
                        "MB resident",
                        f -> Objects.requireNonNull(f.residentMb()),
                        0,
                        MOST_RESIDENT_SHARE);
            }
        }
        return new SoakResult(CampaignFolder.FORMAT_VERSION, settings, findings.allMet(), findings.lines(), runs);
    }

    /** Compares the last fifth of the operations with the second, since the first is spent warming up. */
    private static void judge(
            Findings findings,
            List<Run> runs,
            String unit,
            ToDoubleFunction<Footprint> measure,
            double most,
            double mostShare) {
        int fifth = runs.size() / 5;
        double early = median(runs.subList(fifth, 2 * fifth), measure);
        double late = median(runs.subList(runs.size() - fifth, runs.size()), measure);
        double allowed = most + mostShare * early;
        findings.target(
                late - early <= allowed,
                tenths(early) + " " + unit + " in the second fifth and " + tenths(late) + " in the last, where "
                        + tenths(allowed) + " more would count as growth");
    }

    private static double median(List<Run> runs, ToDoubleFunction<Footprint> measure) {
        return runs.stream().map(Run::afterwards).mapToDouble(measure).sorted().toArray()[runs.size() / 2];
    }

    Verdict storeIn(CampaignFolder folder) {
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("seed", "outcome", "holds", "missed", "heap MB", "buffers MB", "threads", "resident MB"));
        operations.forEach(run -> table.add(run.cells()));
        return new Verdict(passed, table, findings, folder.conclude(this));
    }

    private static String tenths(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }
}
