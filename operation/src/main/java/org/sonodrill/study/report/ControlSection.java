package org.sonodrill.study.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.estimator.control.Funnel;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.operation.html.Html;
import org.sonodrill.operation.html.Plot;
import org.sonodrill.operation.html.Plot.Range;
import org.sonodrill.operation.setup.CaseCorridor;
import org.sonodrill.study.grading.TubeStep;
import org.sonodrill.study.report.Trajectory.Leg;
import org.sonodrill.study.report.Trajectory.Moment;
import org.sonodrill.v1.CorridorSection;

/** The true trajectory inside the funnel or the corridor, and its error inside the tube that the controller predicted. */
final class ControlSection {
    private static final String[] ERROR_TITLES = {
        "Axial, mm",
        "Lateral (left), mm",
        "Lateral (cranial), mm",
        "Rotation θ (cranial), degrees",
        "Rotation φ (left), degrees"
    };
    private static final int FUNNEL_SAMPLES = 120;

    private final Operation operation;
    private final Trajectory trajectory;
    private final Timeline timeline;
    private final List<Leg> legs;
    private final Funnel funnel;

    /** Empty for a controller that keeps to the funnel. */
    private final List<CorridorSection> sections;

    ControlSection(Operation operation, Trajectory trajectory) {
        this.operation = operation;
        this.trajectory = trajectory;
        timeline = trajectory.timeline();
        legs = trajectory.legs();
        funnel = new Funnel(operation.plan().screw().lengthMetres());
        sections = operation.certificate().isPresent()
                ? CaseCorridor.of(operation.plan()).getSectionsList()
                : List.of();
    }

    String html() {
        boolean tube = trajectory.hasTube();
        String bounds = sections.isEmpty() ? "the funnel" : "the corridor";
        String lead = tube
                ? "The controller plans a nominal path, and bounds the true drill's deviation from it. It keeps"
                        + " that error bound inside " + bounds
                        + " and short of the planned depth, so the drill stops slightly early.</p><p>" + containment()
                : "This controller has no error bound, so it makes no claim about its own error.";
        String legend = Html.row(
                "legend",
                TimelineSection.keys(legs),
                Html.key("left", "final position"),
                Html.key("nominal", "nominal path"),
                tube ? Html.key("tube", "error bound") : "",
                Html.key("outside", "outside " + bounds));
        String[] errors = Stream.concat(
                        IntStream.range(0, TubeStep.AXES).mapToObj(this::error),
                        Stream.of(Html.figure("Steps", facts())))
                .toArray(String[]::new);
        String errorLegend = Html.row(
                "legend",
                Html.key("truth", "at a control step"),
                legs.stream().anyMatch(leg -> !unsteered(leg).isEmpty())
                        ? Html.key("held", "not steered: deviation from the last nominal state, with no error bound")
                        : "",
                TimelineSection.holdKey(timeline),
                tube && trajectory.containedSteps() < trajectory.points().size()
                        ? Html.key("escape", "step outside the error bound")
                        : "");
        return Html.section(
                "Trajectory and error bound",
                lead,
                Html.row(
                                "two",
                                path(1, "True tip, left of the planned axis, mm"),
                                path(2, "True tip, cranial of the planned axis, mm"))
                        + legend
                        + "<h3>Deviation of the true drill from the nominal path</h3>"
                        + Html.row("three", errors)
                        + errorLegend);
    }

    /** Steps say nothing of the time between them, so that time is given beside their count. */
    private String containment() {
        double inBoneSeconds = 0;
        double unsteeredSeconds = 0;
        double steeredOffset = 0;
        double unsteeredOffset = 0;
        for (Leg leg : legs) {
            for (int n = 1; n < leg.moments().size(); n++) {
                Moment moment = leg.moments().get(n);
                if (depthMm(moment.state()) <= 0) {
                    continue;
                }
                double seconds = moment.seconds() - leg.moments().get(n - 1).seconds();
                double offset = Math.hypot(
                        moment.state().tip().y(), moment.state().tip().z());
                inBoneSeconds += seconds;
                if (moment.steered()) {
                    steeredOffset = Math.max(steeredOffset, offset);
                } else {
                    unsteeredSeconds += seconds;
                    unsteeredOffset = Math.max(unsteeredOffset, offset);
                }
            }
        }
        String steps = "The true drill was inside the error bound on all five axes at " + trajectory.containedSteps()
                + " of " + trajectory.points().size() + " control steps.";
        if (inBoneSeconds == 0) {
            return steps;
        }
        String inBone = Html.number(inBoneSeconds, 1) + "&nbsp;s that the drill was in bone";
        if (unsteeredSeconds == 0) {
            return steps + " These steps cover all " + inBone + ".";
        }
        return steps + " <strong>That count does not cover " + Html.number(unsteeredSeconds, 1) + "&nbsp;s of the "
                + inBone + "</strong>, in which the controller took no step. In that time the tip was up to "
                + Html.millimetres(unsteeredOffset) + " from the planned axis, compared with "
                + Html.millimetres(steeredOffset) + " while it was steered.";
    }

    private double depthMm(DrillState state) {
        return 1000 * (funnel.screwLengthMetres() + state.tip().x());
    }

    private String path(int axis, String title) {
        double lengthMm = 1000 * funnel.screwLengthMetres();
        List<TubeStep> steps = wayIn();
        double[] nominalDepth = series(steps, p -> depthMm(p.nominal()));
        double[] nominal = series(steps, p -> 1000 * p.nominal().toArray()[axis]);
        double[] low = series(steps, p -> 1000 * (p.nominal().toArray()[axis] + p.low(axis)));
        double[] high = series(steps, p -> 1000 * (p.nominal().toArray()[axis] + p.high(axis)));
        ToDoubleFunction<Moment> depth = moment -> depthMm(moment.state());
        ToDoubleFunction<Moment> side = moment -> 1000 * moment.state().toArray()[axis];
        List<Moment> all = legs.stream().flatMap(leg -> leg.moments().stream()).toList();

        double reach = Math.max(sections.isEmpty() ? 8 : 5, 1.1 * largest(series(all, side), low, high));
        DoubleSummaryStatistics depths = all.stream().mapToDouble(depth).summaryStatistics();
        Range xs = new Range(Math.min(-20, depths.getMin() - 2), Math.max(lengthMm, depths.getMax()) + 3);
        Plot plot = new Plot(520, 280, xs, new Range(-reach, reach), "depth past the entry into bone, mm", title);
        for (int sign = -1; sign <= 1; sign += 2) {
            shadeOutside(plot, xs, axis, sign, reach);
        }
        plot.upright("mark", 0, "entry");
        plot.upright("mark", lengthMm, "planned depth");
        plot.band("tube", nominalDepth, low, high);
        plot.curve("nominal", nominalDepth, nominal);
        for (Leg leg : legs) {
            plot.trace(leg.stage().style, series(leg.moments(), depth), series(leg.moments(), side));
        }
        Moment end = Trajectory.last(all);
        plot.ring("left", depth.applyAsDouble(end), side.applyAsDouble(end));
        return Html.figure(title, plot.markup());
    }

    /** A dashed path that went on back along itself would fill its own gaps. */
    private List<TubeStep> wayIn() {
        List<TubeStep> steps = trajectory.points();
        return steps.subList(0, Plot.countUpToTheTurn(series(steps, p -> depthMm(p.nominal()))));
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
            boolean gradeA = Certificates.promisedGrade(
                            operation.lastCertificate().orElseThrow())
                    .equals("A");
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
        ToDoubleFunction<TubeStep> error = p -> unit * p.error(axis);
        ToDoubleFunction<TubeStep> low = p -> unit * p.low(axis);
        ToDoubleFunction<TubeStep> high = p -> unit * p.high(axis);
        ToDoubleFunction<Moment> drift = moment -> unit
                * (moment.state().toArray()[axis]
                        - nominalBefore(moment.seconds()).toArray()[axis]);
        List<TubeStep> steps = trajectory.points();
        List<List<Moment>> blind =
                legs.stream().flatMap(leg -> unsteered(leg).stream()).toList();
        double[] drifts =
                blind.stream().flatMap(List::stream).mapToDouble(drift).toArray();
        double reach =
                Math.max(0.1, 1.15 * largest(series(steps, error), series(steps, low), series(steps, high), drifts));
        Plot plot = new Plot(
                340,
                190,
                TimelineSection.timeRange(timeline),
                new Range(-reach, reach),
                "time, s",
                "Error over time: " + ERROR_TITLES[axis]);
        TimelineSection.shadeHolds(plot, timeline);
        for (List<TubeStep> run : trajectory.runs()) {
            double[] seconds = series(run, TubeStep::seconds);
            plot.band("tube", seconds, series(run, low), series(run, high));
            plot.curve("truth", seconds, series(run, error));
        }
        blind.forEach(moments -> plot.trace("held", series(moments, Moment::seconds), series(moments, drift)));
        if (trajectory.hasTube()) {
            steps.stream()
                    .filter(p -> !p.contained(axis))
                    .forEach(p -> plot.dot("escape", p.seconds(), error.applyAsDouble(p)));
        }
        return Html.figure(ERROR_TITLES[axis], plot.markup());
    }

    /**
     * Returns the stretches of a hold that no step covers, and in which the last nominal state still says where the
     * drill should be. After a retraction without steps it does not.
     */
    private List<List<Moment>> unsteered(Leg leg) {
        List<List<Moment>> stretches = new ArrayList<>();
        boolean open = false;
        for (Moment moment : leg.stage() == Trajectory.Stage.HELD ? leg.moments() : List.<Moment>of()) {
            boolean wanted = !moment.steered()
                    && moment.seconds() > trajectory.points().get(0).seconds()
                    && moment.seconds() < timeline.retractionSeconds();
            if (wanted && !open) {
                stretches.add(new ArrayList<>());
            }
            if (wanted) {
                Trajectory.last(stretches).add(moment);
            }
            open = wanted;
        }
        return stretches;
    }

    private DrillState nominalBefore(double seconds) {
        return trajectory.runs().stream()
                .map(Trajectory::last)
                .filter(step -> step.seconds() <= seconds)
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .nominal();
    }

    private String facts() {
        int steps = trajectory.points().size();
        long inFunnel = trajectory.points().stream()
                .filter(step -> step.hasTipIn(funnel))
                .count();
        long fallbacks = operation.steps().stream()
                .filter(status -> status.getStep().getFallback())
                .count();
        long onTheWayOut = trajectory.points().stream()
                .filter(step -> step.seconds() >= timeline.wayOutSeconds())
                .count();
        return Html.facts(
                trajectory.hasTube()
                        ? Html.fact("Steps inside the error bound", trajectory.containedSteps() + " of " + steps)
                        : "",
                Html.fact("Steps during retraction", Long.toString(onTheWayOut)),
                sections.isEmpty() ? Html.fact("Tip inside the funnel", inFunnel + " of " + steps) : "",
                sections.isEmpty() ? Html.fact("Followed the previous plan", fallbacks + " of " + steps) : "",
                Html.fact("Frames used / missed", operation.framesUsed() + " / " + operation.framesMissed()));
    }

    private static <T> double[] series(List<T> items, ToDoubleFunction<T> value) {
        return items.stream().mapToDouble(value).toArray();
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
