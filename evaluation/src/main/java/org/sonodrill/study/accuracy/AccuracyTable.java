package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.accuracy.AccuracyReport.Figures;
import org.sonodrill.study.accuracy.AccuracyReport.Recorded;
import org.sonodrill.study.accuracy.AccuracyReport.Searches;

/** Lays a report out with a row for each figure and a column for each detector. */
final class AccuracyTable {
    private static final String NONE = "not measured";

    private final AccuracyReport report;
    private final List<List<String>> rows = new ArrayList<>();

    private AccuracyTable(AccuracyReport report) {
        this.report = report;
        List<String> header = new ArrayList<>(List.of("Figure"));
        header.addAll(report.detectors().keySet());
        rows.add(header);
    }

    static String of(AccuracyReport report) {
        var table = new AccuracyTable(report);
        table.addSegmentation();
        table.addRegistration();
        return table.text();
    }

    private void addSegmentation() {
        String band = String.format(Locale.ROOT, "IoU with a label %.0f mm thick", report.labelThicknessMm());
        add(band, f -> number(f.segmentation().iou()));
        add("Mean surface distance, mm", f -> number(f.segmentation().meanSurfaceDistanceMm()));
        addRecorded("Real frames: median distance, mm", r -> number(r.medianDistanceMm()));
        addRecorded("Real frames: bone found", r -> share(r.framesWithBoneFound(), r.frames()));
    }

    private void addRegistration() {
        add(
                "Frames accepted",
                f -> share(f.surfaceFit().accepted(), f.surfaceFit().frames()));
        add("Pedicle error: median, mm", f -> number(f.surfaceFit().pedicleMedianMm()));
        add("Pedicle error: 95th percentile, mm", f -> number(f.surfaceFit().pedicleP95Mm()));
        add("Axis error: median, degrees", f -> number(f.surfaceFit().axisMedianDeg()));
        add("Scatter ahead of the tip: median, mm", f -> number(f.surfaceFit().scatterAheadMedianMm()));
        add(
                "10 mm, 10 degrees off: converged",
                f -> share(f.offsetStarts().right(), f.offsetStarts().starts()));
        add("10 mm, 10 degrees off: accepted, over 2 mm off", f -> wrongOfAccepted(f.offsetStarts()));
        add("One level off: rejected or corrected", f -> notWrong(f.levelStarts()));
        add(
                "Volume to measurement: median CPU, ms",
                f -> number("%.0f", f.surfaceFit().cpuMedianMs()));
        add(
                "Maximum overlap: frames accepted",
                f -> share(f.maximumOverlap().accepted(), f.maximumOverlap().frames()));
        add(
                "Maximum overlap: median pedicle error, mm",
                f -> number(f.maximumOverlap().pedicleMedianMm()));
        add(
                "Maximum overlap: median axis error, degrees",
                f -> number(f.maximumOverlap().axisMedianDeg()));
    }

    private void addRecorded(String figure, Function<Recorded, String> cell) {
        add(figure, f -> f.recorded() == null ? NONE : cell.apply(f.recorded()));
    }

    private void add(String figure, Function<Figures, String> cell) {
        List<String> row = new ArrayList<>(List.of(figure));
        report.detectors().values().forEach(figures -> row.add(cell.apply(figures)));
        rows.add(row);
    }

    private String text() {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int n = 0; n < widths.length; n++) {
                widths[n] = Math.max(widths[n], row.get(n).length());
            }
        }
        var text = new StringBuilder();
        for (int line = 0; line <= rows.size(); line++) {
            for (int n = 0; n < widths.length; n++) {
                String cell = line == 1
                        ? "-".repeat(widths[n])
                        : rows.get(Math.max(0, line - 1)).get(n);
                text.append("| ").append(cell).append(" ".repeat(widths[n] - cell.length() + 1));
            }
            text.append("|\n");
        }
        return text.toString();
    }

    private static String wrongOfAccepted(Searches searches) {
        return share(searches.wrong(), searches.right() + searches.wrong());
    }

    private static String notWrong(Searches searches) {
        return share(searches.starts() - searches.wrong(), searches.starts());
    }

    private static String share(int count, int of) {
        return of == 0 ? NONE : String.format(Locale.ROOT, "%.1f %% (%d/%d)", 100.0 * count / of, count, of);
    }

    private static String number(@Nullable Double value) {
        return number("%.2f", value);
    }

    private static String number(String format, @Nullable Double value) {
        return value == null ? NONE : String.format(Locale.ROOT, format, value);
    }
}
