package org.sonodrill.operation.html;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apiguardian.api.API;

/** A chart with two linear axes. Whatever leaves their ranges is cut off. */
@API(status = API.Status.INTERNAL)
public final class Plot {
    private static final int LEFT = 42;
    private static final int RIGHT = 12;
    private static final int TOP = 8;
    private static final int BOTTOM = 38;

    public record Range(double low, double high) {
        /** Returns 1, 2 or 5 times a power of ten: the smallest that cuts the range into no more than so many. */
        public double tick(int most) {
            double least = (high - low) / most;
            double power = Math.pow(10, Math.floor(Math.log10(least)));
            return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
        }

        public double share(double value) {
            return (value - low) / (high - low);
        }
    }

    private final Svg svg;
    private final int width;
    private final int height;
    private final Range xs;
    private final Range ys;

    public Plot(int width, int height, Range xs, Range ys, String xTitle, String description) {
        this.width = width;
        this.height = height;
        this.xs = xs;
        this.ys = ys;
        svg = new Svg("plot", width, height, description);
        double xTick = xs.tick(width / 55);
        for (long n = (long) Math.ceil(xs.low / xTick); n * xTick <= xs.high; n++) {
            svg.line("grid", x(n * xTick), TOP, x(n * xTick), height - BOTTOM);
            svg.text("middle", x(n * xTick), height - BOTTOM + 15, label(n, xTick));
        }
        double yTick = ys.tick(height / 32);
        for (long n = (long) Math.ceil(ys.low / yTick); n * yTick <= ys.high; n++) {
            svg.line("grid", LEFT, y(n * yTick), width - RIGHT, y(n * yTick));
            svg.text("end", LEFT - 6, y(n * yTick) + 4, label(n, yTick));
        }
        svg.text("middle", (LEFT + width - RIGHT) / 2.0, height - 5, xTitle);
    }

    public void curve(String style, double[] x, double[] y) {
        svg.path(style, x.length == 0 ? "" : "M" + points(x, y, false));
    }

    /** As {@link #curve}, for a dense series: it leaves out points that lie within half a pixel of the last. */
    public void trace(String style, double[] x, double[] y) {
        StringBuilder data = new StringBuilder();
        int last = 0;
        for (int n = 0; n < x.length; n++) {
            if (n == 0 || n == x.length - 1 || Math.hypot(x(x[n]) - x(x[last]), y(y[n]) - y(y[last])) >= 0.5) {
                data.append(n == 0 ? "M" : " ").append(Svg.point(x(x[n]), y(y[n])));
                last = n;
            }
        }
        svg.path(style, data);
    }

    /** Fills the whole height between two values of x. */
    public void shade(String style, double fromX, double toX) {
        svg.box(style, x(fromX), TOP, x(toX), height - BOTTOM);
    }

    /** Ends where x is largest. An outline that went on back from there would retrace itself, and enclose nothing. */
    public void band(String style, double[] x, double[] low, double[] high) {
        double[] out = Arrays.copyOf(x, countUpToTheTurn(x));
        svg.path(style, "M" + points(out, low, false) + points(out, high, true) + "Z");
    }

    /** Returns how many points there are up to the first at which x is largest. */
    public static int countUpToTheTurn(double[] x) {
        return 1
                + IntStream.range(0, x.length)
                        .reduce((furthest, n) -> x[n] > x[furthest] ? n : furthest)
                        .orElse(-1);
    }

    public void dot(String style, double x, double y) {
        svg.circle(style, x(x), y(y), 2.2);
    }

    public void ring(String style, double x, double y) {
        svg.circle(style, x(x), y(y), 4.5);
    }

    public void upright(String style, double x, String name) {
        svg.line(style, x(x), TOP, x(x), height - BOTTOM);
        svg.text("end", x(x) - 5, TOP + 13, name);
    }

    public void level(String style, double y, String name) {
        svg.line(style, LEFT, y(y), width - RIGHT, y(y));
        svg.text("end", width - RIGHT - 4, y(y) - 5, name);
    }

    public void levelAtLeft(String style, double y, String name) {
        svg.line(style, LEFT, y(y), width - RIGHT, y(y));
        svg.text("start", LEFT + 4, y(y) - 5, name);
    }

    public String markup() {
        return svg.markup();
    }

    private String points(double[] x, double[] y, boolean backwards) {
        StringBuilder data = new StringBuilder();
        for (int n = 0; n < x.length; n++) {
            int at = backwards ? x.length - 1 - n : n;
            data.append(Svg.point(x(x[at]), y(y[at]))).append(' ');
        }
        return data.toString();
    }

    private double x(double value) {
        return LEFT + (width - LEFT - RIGHT) * Math.max(0, Math.min(1, xs.share(value)));
    }

    private double y(double value) {
        return height - BOTTOM - (height - TOP - BOTTOM) * Math.max(0, Math.min(1, ys.share(value)));
    }

    public static String label(long count, double tick) {
        return Html.number(count * tick, Math.max(0, (int) Math.ceil(-Math.log10(tick) - 1e-9)));
    }
}
