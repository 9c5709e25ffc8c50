package org.sonodrill.operation.html;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/**
 * Panels of estimates with their intervals against one parameter, as an SVG file that stands alone.
 *
 * @param values of the parameter. They lie on a linear axis if all are numbers, and otherwise side by side
 * @param names of the curves, which every panel has in this order
 * @param panels none of which may be empty
 */
@API(status = API.Status.INTERNAL)
public record IntervalChart(
        String title, String parameter, List<String> values, List<String> names, List<Panel> panels) {
    private static final int WIDTH = 1080;
    private static final int TOP = 52;
    private static final int BOTTOM = TOP + 170;
    private static final int LEFT = 56;
    private static final int RIGHT = 16;
    private static final int LEGEND = BOTTOM + 62;
    private static final int LINE = 20;
    private static final double LETTER = 7;
    private static final int COLOURS = 7;
    private static final int MARKS = 4;

    /** A point's x is one of the chart's values. */
    public record Point(String x, double y, double low, double high) {}

    public record Panel(String title, List<List<Point>> curves, boolean showsZero) {
        public Panel aboutZero() {
            return new Panel(title, curves, true);
        }

        public boolean isEmpty() {
            return points().findAny().isEmpty();
        }

        public boolean isFlat() {
            DoubleSummaryStatistics ys = points().mapToDouble(Point::y).summaryStatistics();
            return ys.getMax() - ys.getMin() < 1e-9;
        }

        private Stream<Point> points() {
            return curves.stream().flatMap(List::stream);
        }

        private Plot.Range range() {
            double low = points().mapToDouble(Point::low).reduce(showsZero ? 0 : Double.MAX_VALUE, Math::min);
            double high = points().mapToDouble(Point::high).reduce(showsZero ? 0 : -Double.MAX_VALUE, Math::max);
            double margin = Math.max(0.06 * (high - low), 0.001);
            return new Plot.Range(low - margin, high + margin);
        }
    }

    public String svg() {
        int keyWidth = (int)
                (44 + LETTER * names.stream().mapToInt(String::length).max().orElse(0));
        int columns = Math.max(1, (WIDTH - LEFT) / keyWidth);
        int height = LEGEND + LINE * ((names.size() - 1) / columns) + 14;
        var svg = new Svg("chart", WIDTH, height, title + ", against " + parameter);
        svg.box("paper", 0, 0, WIDTH, height);
        svg.text("title", 12, 22, title);
        int share = WIDTH / panels.size();
        for (int n = 0; n < panels.size(); n++) {
            draw(svg, panels.get(n), n * share + LEFT, (n + 1) * share - RIGHT);
        }
        for (int n = 0; n < names.size(); n++) {
            int x = LEFT + n % columns * keyWidth;
            int y = LEGEND + n / columns * LINE;
            mark(svg, n, x, y - 4);
            svg.text("start", x + 12, y, names.get(n));
        }
        return svg.standalone(Document.styleSheet("chart.css"));
    }

    private void draw(Svg svg, Panel panel, double left, double right) {
        svg.text("heading", left, TOP - 9, panel.title);
        svg.box("frame", left, TOP, right, BOTTOM);
        Plot.Range ys = panel.range();
        DoubleUnaryOperator y = value -> BOTTOM - (BOTTOM - TOP) * ys.share(value);
        double tick = ys.tick(6);
        for (long n = (long) Math.ceil(ys.low() / tick); (double) n * tick <= ys.high(); n++) {
            double at = y.applyAsDouble((double) n * tick);
            svg.line(n == 0 && panel.showsZero ? "zero" : "grid", left, at, right, at);
            svg.text("end", left - 6, at + 4, Plot.label(n, tick));
        }
        ToDoubleFunction<String> x = value -> left + (right - left) * shareOf(value);
        labelValues(svg, x);
        svg.text("middle", (left + right) / 2, BOTTOM + 35, parameter);
        for (int n = 0; n < panel.curves.size(); n++) {
            // Curves stand a little apart, so that no interval hides another.
            double shift = (n - (names.size() - 1) / 2.0) * Math.min(6, 24.0 / names.size());
            drawCurve(svg, n, panel.curves.get(n), value -> x.applyAsDouble(value) + shift, y);
        }
    }

    /** A label that would touch the one before it is left out, but keeps its tick. */
    private void labelValues(Svg svg, ToDoubleFunction<String> x) {
        double taken = Double.NEGATIVE_INFINITY;
        for (String value : inOrder()) {
            double at = x.applyAsDouble(value);
            double half = LETTER * value.length() / 2;
            svg.line("frame", at, BOTTOM, at, BOTTOM + 4);
            if (at - half >= taken) {
                svg.text("middle", at, BOTTOM + 17, value);
                taken = at + half + 3;
            }
        }
    }

    /** A line joins neighbouring numbers only: never names, and never across a value that has no estimate. */
    private void drawCurve(Svg svg, int number, List<Point> points, ToDoubleFunction<String> x, DoubleUnaryOperator y) {
        Point before = null;
        for (String value : inOrder()) {
            Point point =
                    points.stream().filter(it -> it.x.equals(value)).findFirst().orElse(null);
            if (point != null) {
                double at = x.applyAsDouble(value);
                String style = "stroke" + number % COLOURS;
                if (before != null && isNumeric()) {
                    svg.line(style, x.applyAsDouble(before.x), y.applyAsDouble(before.y), at, y.applyAsDouble(point.y));
                }
                svg.line(style, at, y.applyAsDouble(point.low), at, y.applyAsDouble(point.high));
                mark(svg, number, at, y.applyAsDouble(point.y));
            }
            before = point;
        }
    }

    /** Shapes tell the curves apart in print. */
    private static void mark(Svg svg, int number, double x, double y) {
        String style = "fill" + number % COLOURS;
        String top = "M" + Svg.point(x, y - 4.5);
        switch (number % MARKS) {
            case 0 -> svg.circle(style, x, y, 3.5);
            case 1 -> svg.box(style, x - 3, y - 3, x + 3, y + 3);
            case 2 -> svg.path(style, top + "l4.5 8h-9Z");
            default -> svg.path(style, top + "l4.5 4.5-4.5 4.5-4.5-4.5Z");
        }
    }

    private boolean isNumeric() {
        return values.stream().allMatch(value -> value.matches("-?\\d+(\\.\\d+)?"));
    }

    private List<String> inOrder() {
        return isNumeric()
                ? values.stream()
                        .sorted(Comparator.comparingDouble(Double::parseDouble))
                        .toList()
                : values;
    }

    private double shareOf(String value) {
        if (!isNumeric()) {
            return (values.indexOf(value) + 0.5) / values.size();
        }
        DoubleSummaryStatistics xs =
                values.stream().mapToDouble(Double::parseDouble).summaryStatistics();
        return 0.07 + 0.86 * new Plot.Range(xs.getMin(), xs.getMax()).share(Double.parseDouble(value));
    }
}
