package org.sonodrill.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.experiment.Rate;
import org.sonodrill.study.experiment.Score;

/** A benchmark's scores on one track, for the terminal. */
final class ScoreTable {
    private static final String NONE = "-";
    private static final List<String> TITLES = List.of(
            "controller",
            "source",
            "success",
            "95 % interval",
            "unsafe",
            "refused",
            "aborted",
            "broken",
            "lateral mm",
            "short mm");

    private ScoreTable() {}

    static String text(Optional<Score> measured, Optional<Score> stored) {
        String missing = "No baselines are stored for this track. --baselines measures them.";
        Score any = measured.or(() -> stored).orElse(null);
        if (any == null) {
            return missing;
        }
        List<List<String>> lines = new ArrayList<>(List.of(TITLES));
        measured.ifPresent(score -> score.entries().forEach(entry -> lines.add(cells(entry, "this run"))));
        stored.ifPresent(score -> score.entries().forEach(entry -> lines.add(cells(entry, "stored"))));
        return any.benchmark() + ", " + any.track() + " track, fingerprint " + any.fingerprint() + "\n"
                + StudyTable.aligned(lines)
                + "Lengths are the median / 95th percentile / largest of the completed operations.\n"
                + measured.map(score -> "This run's perception: " + score.perception() + "\n")
                        .orElse("")
                + (stored.isEmpty() ? missing + "\n" : "");
    }

    private static List<String> cells(Score.Entry entry, String source) {
        Rate success = entry.success();
        return List.of(
                entry.controller(),
                source,
                StudyTable.rate(success),
                String.format(Locale.ROOT, "%.1f to %.1f %%", 100 * success.low(), 100 * success.high()),
                Integer.toString(entry.unsafe().count()),
                Integer.toString(entry.refused()),
                Integer.toString(entry.aborted()),
                StudyTable.rate(entry.certificateBroken()),
                tail(entry.lateralErrorMm()),
                tail(entry.shortMm()));
    }

    private static String tail(Score.@Nullable Tail tail) {
        return tail == null
                ? NONE
                : String.format(Locale.ROOT, "%.2f / %.2f / %.2f", tail.median(), tail.p95(), tail.max());
    }
}
