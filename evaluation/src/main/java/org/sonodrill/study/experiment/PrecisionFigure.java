package org.sonodrill.study.experiment;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.operation.html.Html;
import org.sonodrill.operation.html.Plot;
import org.sonodrill.operation.html.Svg;

/** The paper's figure of how near the plan each controller ends. */
record PrecisionFigure(StudyTables tables, List<Row> rows) {
    private static final int WIDTH = 540;
    private static final int NAMES = 190;
    private static final int VALUES = 96;
    private static final int LINE = 26;

    private interface Figure {
        @Nullable
        Spread of(Row row);
    }

    String html() {
        String panels = panel("Lateral error of the tip, mm", Row::lateralErrorMm)
                + panel("Depth error, mm; negative is short", Row::depthErrorMm)
                + panel("Angle error, degrees", Row::angleErrorDeg)
                + panel("Overlap with the planned hole, IoU", Row::iou);
        if (panels.isEmpty()) {
            return "";
        }
        return Html.section(
                "Precision",
                "The final pose of the completed runs: the mean, one standard deviation either side, and the range.",
                Html.row("two", panels));
    }

    private String panel(String title, Figure figure) {
        List<Spread> spreads =
                rows.stream().map(figure::of).filter(Objects::nonNull).toList();
        if (spreads.isEmpty()) {
            return "";
        }
        double low = spreads.stream().mapToDouble(Spread::min).reduce(0, Math::min);
        double high = spreads.stream().mapToDouble(Spread::max).reduce(0, Math::max);
        var range = new Plot.Range(1.05 * low, Math.max(1.05 * high, 1.05 * low + 0.1));
        int bottom = LINE * rows.size();
        var svg = new Svg("plot", WIDTH, bottom + 22, title);
        double tick = range.tick(5);
        for (long n = (long) Math.ceil(range.low() / tick); (double) n * tick <= range.high(); n++) {
            double x = x(range, (double) n * tick);
            svg.line(n == 0 ? "mark" : "grid", x, 0, x, bottom);
            svg.text("middle", x, bottom + 15, Plot.label(n, tick));
        }
        for (int n = 0; n < rows.size(); n++) {
            double y = LINE * (n + 0.5);
            svg.text("end", NAMES - 10, y + 4, tables.name(rows.get(n)));
            Spread s = figure.of(rows.get(n));
            svg.text(
                    "end strong",
                    WIDTH,
                    y + 4,
                    s == null ? "–" : Html.number(s.mean(), 2) + " ± " + Html.number(s.deviation(), 2));
            if (s != null) {
                svg.line("mark", x(range, s.min()), y, x(range, s.max()), y);
                svg.box("tail", x(range, s.mean() - s.deviation()), y - 7, x(range, s.mean() + s.deviation()), y + 7);
                svg.circle("median", x(range, s.mean()), y, 3.5);
            }
        }
        return Html.figure(title, svg.markup());
    }

    private static double x(Plot.Range range, double value) {
        return NAMES + (WIDTH - NAMES - VALUES) * Math.max(0, Math.min(1, range.share(value)));
    }
}
