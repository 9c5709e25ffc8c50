package org.sonodrill.study.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.estimator.control.Funnel;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.operation.html.Html;
import org.sonodrill.operation.html.Plot;
import org.sonodrill.operation.html.Plot.Range;
import org.sonodrill.operation.setup.CaseCorridor;
import org.sonodrill.study.grading.TubeStep;
import org.sonodrill.v1.CorridorSection;

/** The true trajectory inside the funnel or the corridor, and its error inside the tube that the controller predicted. */
final class ControlSection {
    private static final String[] ERROR_TITLES = {
        "Depth, mm", "Leftwards, mm", "Headwards, mm", "Tilt headwards θ, degrees", "Turn leftwards φ, degrees"
    };
    private static final int FUNNEL_SAMPLES = 120;

    private final Operation operation;
    private final Trajectory trajectory;
    private final Funnel funnel;

    /** Empty for a controller that keeps to the funnel. */
    private final List<CorridorSection> sections;

    ControlSection(Operation operation, Trajectory trajectory) {
        this.operation = operation;
        this.trajectory = trajectory;
        funnel = new Funnel(operation.plan().screw().lengthMetres());
        sections = operation.certificate().isPresent()
                ? CaseCorridor.of(operation.plan()).getSectionsList()
                : List.of();
    }

    String html() {
        boolean tube = trajectory.hasTube();
        int steps = trajectory.points().size();
        long contained = trajectory.containedSteps();
        String bounds = sections.isEmpty() ? "the funnel" : "the certified corridor";
        String lead = tube
                ? "The controller plans a nominal path, and predicts a tube round it that should hold the true drill."
                        + " It keeps that tube inside " + bounds + " and before the goal, so it stops a little short."
                        + " The true drill was inside the tube on all five axes at <strong>" + contained + " of "
                        + steps
                        + " steps (" + Html.percent(contained, steps) + ")</strong>."
                : "This controller predicts no tube, so it makes no claim about its own error.";
        String legend = Html.row(
                "legend",
                Html.key("truth", "true drill"),
                Html.key("lead-in", "lining up, before the first step"),
                Html.key("nominal", "nominal path"),
                tube ? Html.key("tube", "tube") : "",
                Html.key("outside", "outside " + bounds),
                tube && contained < steps ? Html.key("escape", "step outside the tube") : "");
        String[] errors = Stream.concat(
                        IntStream.range(0, TubeStep.AXES).mapToObj(this::error),
                        Stream.of(Html.figure("Steps", facts())))
                .toArray(String[]::new);
        return Html.section(
                "How it was steered",
                lead,
                Html.row(
                                "two",
                                path(1, "Tip, left of the planned axis, mm"),
                                path(2, "Tip, headwards of the planned axis, mm"))
                        + legend
                        + "<h3>True drill less nominal path</h3>"
                        + Html.row("three", errors));
    }

    private String path(int axis, String title) {
        double lengthMm = 1000 * funnel.screwLengthMetres();
        double[] depth =
                trajectory.series(p -> lengthMm + 1000 * p.truth().tip().x());
        double[] truth = trajectory.series(p -> 1000 * p.truth().toArray()[axis]);
        double[] nominalDepth =
                trajectory.series(p -> lengthMm + 1000 * p.nominal().tip().x());
        double[] nominal = trajectory.series(p -> 1000 * p.nominal().toArray()[axis]);
        double[] low = trajectory.series(p -> 1000 * (p.nominal().toArray()[axis] + p.low(axis)));
        double[] high = trajectory.series(p -> 1000 * (p.nominal().toArray()[axis] + p.high(axis)));
        double[] leadInDepth = trajectory.leadIn().stream()
                .mapToDouble(state -> lengthMm + 1000 * state.tip().x())
                .toArray();
        double[] leadIn = trajectory.leadIn().stream()
                .mapToDouble(state -> 1000 * state.toArray()[axis])
                .toArray();
        double reach = Math.max(sections.isEmpty() ? 8 : 5, 1.1 * largest(truth, low, high, leadIn));
        Range xs = new Range(
                Math.min(-20, Arrays.stream(depth).min().orElseThrow() - 5),
                Math.max(lengthMm, Arrays.stream(depth).max().orElseThrow()) + 3);
        Plot plot = new Plot(520, 280, xs, new Range(-reach, reach), "depth past the entry into bone, mm", title);
        for (int sign = -1; sign <= 1; sign += 2) {
            shadeOutside(plot, xs, axis, sign, reach);
        }
        plot.upright("mark", 0, "entry");
        plot.upright("mark", lengthMm, "goal");
        plot.band("tube", nominalDepth, low, high);
        plot.curve("nominal", nominalDepth, nominal);
        plot.curve("lead-in", leadInDepth, leadIn);
        plot.curve("truth", depth, truth);
        return Html.figure(title, plot.markup());
    }

    private void shadeOutside(Plot plot, Range xs, int axis, int sign, double reach) {
        double lengthMm = 1000 * funnel.screwLengthMetres();
        double[] x;
        double[] edge;
        if (sections.isEmpty()) {
            x = IntStream.rangeClosed(0, FUNNEL_SAMPLES)
                    .mapToDouble(n -> xs.low() + (xs.high() - xs.low()) * n / FUNNEL_SAMPLES)
                    .toArray();
            edge = Arrays.stream(x)
                    .map(mm -> sign * 1000 * funnel.radiusAt((mm - lengthMm) / 1000))
                    .toArray();
        } else {
            int side = (axis - 1) * Gauge.SIDES / 4 + (sign < 0 ? Gauge.SIDES / 2 : 0);
            boolean gradeA = operation.certificate().orElseThrow().getGrade().equals("A");
            x = sections.stream()
                    .mapToDouble(section -> lengthMm + 1000 * section.getXM())
                    .toArray();
            edge = sections.stream()
                    .mapToDouble(section ->
                            sign * 1000 * (gradeA ? section.getGradeAOffsetsM(side) : section.getGradeBOffsetsM(side)))
                    .map(mm -> Math.max(-reach, Math.min(reach, mm)))
                    .toArray();
        }
        plot.band("outside", x, edge, Arrays.stream(x).map(mm -> sign * reach).toArray());
    }

    private String error(int axis) {
        double unit = axis < 3 ? 1000 : 180 / Math.PI;
        double[] seconds = trajectory.series(TubeStep::seconds);
        double[] error = trajectory.series(p -> unit * p.error(axis));
        double[] low = trajectory.series(p -> unit * p.low(axis));
        double[] high = trajectory.series(p -> unit * p.high(axis));
        double reach = Math.max(0.1, 1.15 * largest(error, low, high));
        Range time = new Range(0, Math.max(1, seconds[seconds.length - 1]));
        Plot plot =
                new Plot(340, 190, time, new Range(-reach, reach), "time, s", "Error over time: " + ERROR_TITLES[axis]);
        plot.band("tube", seconds, low, high);
        plot.curve("truth", seconds, error);
        if (trajectory.hasTube()) {
            trajectory.points().stream()
                    .filter(p -> !p.contained(axis))
                    .forEach(p -> plot.dot("escape", p.seconds(), unit * p.error(axis)));
        }
        return Html.figure(ERROR_TITLES[axis], plot.markup());
    }

    private String facts() {
        int steps = trajectory.points().size();
        long inFunnel = trajectory.points().stream()
                .filter(step -> step.hasTipIn(funnel))
                .count();
        long fallbacks = operation.steps().stream()
                .filter(status -> status.getStep().getFallback())
                .count();
        return Html.facts(
                trajectory.hasTube() ? Html.fact("Inside the tube", trajectory.containedSteps() + " of " + steps) : "",
                sections.isEmpty() ? Html.fact("Tip inside the funnel", inFunnel + " of " + steps) : "",
                operation
                        .certificate()
                        .map(certificate -> Html.fact("Certified grade", Html.escape(certificate.getGrade())))
                        .orElse(Html.fact("Followed the previous plan", fallbacks + " of " + steps)));
    }

    private static double largest(double[]... series) {
        return Arrays.stream(series)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .map(Math::abs)
                .max()
                .orElse(0);
    }
}
