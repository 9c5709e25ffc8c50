package org.sonodrill.study.experiment;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sonodrill.operation.html.Html;
import org.sonodrill.operation.html.IntervalChart;
import org.sonodrill.study.experiment.Effects.Arm;
import org.sonodrill.study.experiment.Effects.Contrast;
import org.sonodrill.study.experiment.Parameter.Line;

/** The charts of each figure against each varied parameter. */
record EffectFigures(Design design) {
    static final String FOLDER = "figures";

    /** A chart has about so many curves at most. A larger grid is spread over several. */
    private static final int CURVES = 6;

    private static final String LEAD = "Means and rates with 95&nbsp;% intervals. A paired difference compares runs of "
            + "the same case and seed, where both have the figure. effects.csv has the numbers, counts and extremes.";

    /** The number counts the charts of one figure and parameter, from 1. */
    private record Chart(Parameter parameter, Measure measure, int number, List<Line> lines) {
        String fileName() {
            return FOLDER + "/" + measure.key() + "-by-" + parameter.name() + (number == 1 ? "" : "-" + number)
                    + ".svg";
        }
    }

    private interface Comparison {
        Contrast of(Line line, Arm arm);
    }

    /** Returns every file that such a study may write. */
    List<String> fileNames() {
        return Parameter.allOf(design).stream()
                .flatMap(parameter -> chartsOf(parameter).stream())
                .map(Chart::fileName)
                .toList();
    }

    /** Saves the charts in a study's folder, and returns the report's sections. */
    String write(Effects effects, Path folder) {
        var sections = new StringBuilder();
        for (Parameter parameter : Parameter.allOf(design)) {
            var shown = new StringBuilder();
            var flat = new StringBuilder();
            for (Chart chart : chartsOf(parameter)) {
                IntervalChart.Panel values =
                        panel(effects, chart, "With 95 % intervals", (line, arm) -> new Contrast(arm, null));
                if (!values.isEmpty()) {
                    String svg = draw(effects, chart, values);
                    StudyFolder.writeText(folder.resolve(chart.fileName()), svg);
                    (values.isFlat() ? flat : shown).append(figure(chart, svg));
                }
            }
            if (!flat.isEmpty()) {
                shown.append(
                        "<details><summary>Figures that are the same throughout</summary>" + flat + "</details>\n");
            }
            sections.append(Html.section("Against " + parameter.name(), LEAD, shown.toString()));
        }
        return sections.toString();
    }

    private List<Chart> chartsOf(Parameter parameter) {
        int together = Math.max(1, CURVES / design.controllers().size());
        List<Line> lines = parameter.lines();
        List<Chart> charts = new ArrayList<>();
        for (Measure measure : Measure.values()) {
            for (int first = 0; first < lines.size(); first += together) {
                charts.add(new Chart(
                        parameter,
                        measure,
                        first / together + 1,
                        lines.subList(first, Math.min(lines.size(), first + together))));
            }
        }
        return charts;
    }

    private String draw(Effects effects, Chart chart, IntervalChart.Panel values) {
        Set<String> firstValues = chart.lines.stream()
                .map(line -> valueAt(chart, line.conditions().get(0)))
                .collect(Collectors.toSet());
        String first = firstValues.size() == 1
                ? chart.parameter.name() + "=" + firstValues.iterator().next()
                : "the first value";
        IntervalChart.Panel fromFirstValue = panel(
                effects,
                chart,
                "Paired difference from " + first,
                (line, arm) -> new Contrast(arm, new Arm(line.conditions().get(0), arm.controller())));
        IntervalChart.Panel fromFirstController = panel(
                effects,
                chart,
                "Paired difference from " + design.controllers().get(0),
                (line, arm) -> new Contrast(arm, new Arm(arm.condition(), 0)));
        List<IntervalChart.Panel> panels = Stream.of(
                        values, fromFirstValue.aboutZero(), fromFirstController.aboutZero())
                .filter(panel -> !panel.isEmpty())
                .toList();
        return new IntervalChart(
                        title(chart) + (design.fast() ? " (simulated, fast mode)" : " (simulated)"),
                        chart.parameter.name(),
                        chart.parameter.values(),
                        chart.lines.stream()
                                .flatMap(line -> design.controllers().stream()
                                        .map(controller -> Parameter.joined(controller, line.fixed())))
                                .toList(),
                        panels)
                .svg();
    }

    private IntervalChart.Panel panel(Effects effects, Chart chart, String title, Comparison comparison) {
        double scale = chart.measure.isRate() ? 100 : 1;
        List<List<IntervalChart.Point>> curves = new ArrayList<>();
        for (Line line : chart.lines) {
            for (int controller = 0; controller < design.controllers().size(); controller++) {
                List<IntervalChart.Point> points = new ArrayList<>();
                for (int condition : line.conditions()) {
                    effects.estimate(comparison.of(line, new Arm(condition, controller)), chart.measure)
                            .ifPresent(estimate -> points.add(new IntervalChart.Point(
                                    valueAt(chart, condition),
                                    scale * estimate.mean(),
                                    scale * Objects.requireNonNullElse(estimate.low(), estimate.mean()),
                                    scale * Objects.requireNonNullElse(estimate.high(), estimate.mean()))));
                }
                curves.add(points);
            }
        }
        return new IntervalChart.Panel(title, curves, false);
    }

    private String valueAt(Chart chart, int condition) {
        return Objects.requireNonNull(
                design.conditions().get(condition).values().get(chart.parameter.name()));
    }

    private static String title(Chart chart) {
        Measure measure = chart.measure;
        return measure.title + ", " + measure.unit + (measure.isRate() ? " of " : ", mean of ") + measure.runs;
    }

    /** The page has its own copy, so that it can be sent on alone. */
    private static String figure(Chart chart, String svg) {
        return "<figure class=\"chart\"><img alt=\"" + Html.escape(title(chart)) + "\" src=\"data:image/svg+xml;base64,"
                + Base64.getEncoder().encodeToString(svg.getBytes(StandardCharsets.UTF_8))
                + "\"><figcaption><a href=\"" + chart.fileName() + "\">" + chart.fileName()
                + "</a></figcaption></figure>\n";
    }
}
