package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;

/**
 * How far the truth may differ from what the services are told: the spread of each source of error, as a laboratory
 * would know it from its calibrations. It holds no error itself, so the product may know it. docs/world.md defines
 * each size.
 *
 * @param sizes in the units of their keys, as people write them; {@link #get} gives SI
 */
@API(status = INTERNAL)
public record ErrorBudget(Map<Size, Double> sizes) {
    /** Nothing differs. */
    public static final ErrorBudget IDEAL = of(size -> size.unit == Unit.SPAN_MM ? size.realistic : 0);

    public static final ErrorBudget REALISTIC = of(size -> size.realistic);

    public enum Source {
        LABEL_SURFACE,
        LABEL_SIZE,
        LYING_PRONE,
        PROBE_CALIBRATION,
        DRILL_CALIBRATION,
        TRACKER,
        ROBOT_BASES,
        TIME,
        ARM,
        VERTEBRA_UNDER_LOAD,
        BIT,
        SOFT_TISSUE,
        BREATHING,
        ACOUSTICS;

        public String key() {
            return name().toLowerCase(Locale.ROOT);
        }

        public List<Size> sizes() {
            return Arrays.stream(Size.values())
                    .filter(size -> size.source == this)
                    .toList();
        }
    }

    private enum Unit {
        MM(1e-3),
        /** The length over which an error changes. It says nothing of how large that is, so it is never scaled. */
        SPAN_MM(1e-3),
        DEGREES(Math.PI / 180),
        MS(1e-3),
        PERCENT(0.01),
        ONE(1),
        /** 0 or 1. */
        SWITCH(1);

        private final double inSi;

        Unit(double inSi) {
            this.inSi = inSi;
        }
    }

    /** A sigma is a Gaussian's on each axis, and an rms that of a vector's length. A max bounds a uniform draw. */
    public enum Size {
        SURFACE_RMS(Source.LABEL_SURFACE, "rms_mm", Unit.MM, 0.4, 2),
        SURFACE_CORRELATION(Source.LABEL_SURFACE, "correlation_mm", Unit.SPAN_MM, 6, 100),
        SWELLING_SIGMA(Source.LABEL_SIZE, "sigma_mm", Unit.MM, 0.2, 2),
        JOINT_FLEXION_SIGMA(Source.LYING_PRONE, "flexion_sigma_deg", Unit.DEGREES, 2, 10),
        JOINT_BENDING_SIGMA(Source.LYING_PRONE, "bending_sigma_deg", Unit.DEGREES, 1, 10),
        JOINT_TWIST_SIGMA(Source.LYING_PRONE, "twist_sigma_deg", Unit.DEGREES, 1, 10),
        JOINT_SHIFT_SIGMA(Source.LYING_PRONE, "shift_sigma_mm", Unit.MM, 0.5, 5),
        PROBE_SHIFT_RMS(Source.PROBE_CALIBRATION, "rms_mm", Unit.MM, 0.7, 10),
        PROBE_TURN_RMS(Source.PROBE_CALIBRATION, "rms_deg", Unit.DEGREES, 0.5, 5),
        DRILL_SHIFT_RMS(Source.DRILL_CALIBRATION, "rms_mm", Unit.MM, 0.3, 10),
        DRILL_TURN_RMS(Source.DRILL_CALIBRATION, "rms_deg", Unit.DEGREES, 0.2, 5),
        TRACKER_BIAS_RMS(Source.TRACKER, "rms_mm", Unit.MM, 0.15, 5),
        TRACKER_CORRELATION(Source.TRACKER, "correlation_mm", Unit.SPAN_MM, 150, 2000),
        BASE_SHIFT_RMS(Source.ROBOT_BASES, "rms_mm", Unit.MM, 1, 20),
        BASE_TURN_RMS(Source.ROBOT_BASES, "rms_deg", Unit.DEGREES, 0.2, 5),
        TIME_SIGMA(Source.TIME, "sigma_ms", Unit.MS, 10, 100),
        ARM_FRICTION(Source.ARM, "friction_nm", Unit.ONE, 0.5, 5),
        WRIST_FRICTION(Source.ARM, "wrist_friction_nm", Unit.ONE, 0.25, 5),
        MASS_SIGMA(Source.ARM, "mass_sigma_percent", Unit.PERCENT, 3, 20),
        MAX_TORQUE_BIAS(Source.ARM, "max_torque_bias_nm", Unit.ONE, 0.5, 5),
        SINK_PER_NEWTON(Source.VERTEBRA_UNDER_LOAD, "sink_mm_per_n", Unit.MM, 0.05, 0.5),
        TURN_PER_NEWTON_METRE(Source.VERTEBRA_UNDER_LOAD, "turn_deg_per_nm", Unit.DEGREES, 0.2, 2),
        BEND_PER_NEWTON(Source.BIT, "bend_mm_per_n", Unit.MM, 0.1, 1.1),
        SKID(Source.BIT, "skid", Unit.ONE, 1, 5),
        MAX_INDENTATION(Source.SOFT_TISSUE, "max_indentation_mm", Unit.MM, 5, 25),
        DRILL_SHOWS(Source.SOFT_TISSUE, "drill_shows", Unit.SWITCH, 1, 1),
        BREATHING_ALONG_SPINE(Source.BREATHING, "along_spine_percent", Unit.PERCENT, 20, 200),
        BREATHING_PITCH(Source.BREATHING, "pitch_deg", Unit.DEGREES, 0.2, 2),
        MAX_BEAM_ERROR(Source.ACOUSTICS, "max_beam_error_percent", Unit.PERCENT, 20, 100),
        MAX_SKIN_THINNER(Source.ACOUSTICS, "max_skin_thinner_mm", Unit.MM, 0.5, 2.5),
        MAX_SKIN_THICKER(Source.ACOUSTICS, "max_skin_thicker_mm", Unit.MM, 1.5, 7.5),
        MAX_FAT_BORDER_ERROR(Source.ACOUSTICS, "max_fat_border_error_hu", Unit.ONE, 20, 100);

        private static final double MIN_SPAN_MM = 3;

        private final Source source;
        private final String key;
        private final Unit unit;
        private final double realistic;
        private final double max;

        Size(Source source, String key, Unit unit, double realistic, double max) {
            this.source = source;
            this.key = key;
            this.unit = unit;
            this.realistic = realistic;
            this.max = max;
        }

        public Source source() {
            return source;
        }

        /** Returns its name within its source, which ends in its unit. */
        public String key() {
            return key;
        }

        /** Returns a name such as {@code tracker.rms_mm}. */
        public String path() {
            return source.key() + "." + key;
        }

        public boolean isSwitch() {
            return unit == Unit.SWITCH;
        }

        /** Returns a value for errors that are so many times as large. */
        public double scaled(double value, double factor) {
            return switch (unit) {
                case SPAN_MM -> value;
                case SWITCH -> Math.signum(value * factor);
                default ->
                    BigDecimal.valueOf(value)
                            .multiply(BigDecimal.valueOf(factor), MathContext.DECIMAL64)
                            .doubleValue();
            };
        }

        public boolean admits(double value) {
            return value >= min() && value <= max;
        }

        /** Returns words such as "0 to 5". */
        public String range() {
            return plain(min()) + " to " + plain(max);
        }

        private double min() {
            return unit == Unit.SPAN_MM ? MIN_SPAN_MM : 0;
        }
    }

    public ErrorBudget {
        for (Size size : Size.values()) {
            Double value = sizes.get(size);
            if (value == null || !size.admits(value)) {
                throw new IllegalArgumentException(size.path() + " must be " + size.range() + ", but is " + value);
            }
        }
        sizes = Collections.unmodifiableMap(new EnumMap<>(sizes));
    }

    /** Makes a budget from sizes in the units of their keys. */
    public static ErrorBudget of(ToDoubleFunction<Size> written) {
        Map<Size, Double> sizes = new EnumMap<>(Size.class);
        for (Size size : Size.values()) {
            // Adding zero turns −0, which equals nothing else, into 0.
            sizes.put(size, written.applyAsDouble(size) + 0.0);
        }
        return new ErrorBudget(sizes);
    }

    /** Reads what {@link #byPath} gave. A size that was not known then is ideal. */
    public static ErrorBudget ofPaths(Map<String, Double> written) {
        return of(size -> written.getOrDefault(size.path(), IDEAL.written(size)));
    }

    /** Returns a size in metres, radians, seconds, newtons or as a share; Hounsfield units stay. */
    public double get(Size size) {
        return written(size) * size.unit.inSi;
    }

    /** Returns a size in the unit of its key. */
    public double written(Size size) {
        return Objects.requireNonNull(sizes.get(size));
    }

    /** Returns every size by its path, for storing. */
    public Map<String, Double> byPath() {
        Map<String, Double> written = new LinkedHashMap<>();
        sizes.forEach((size, value) -> written.put(size.path(), value));
        return written;
    }

    public boolean has(Source source) {
        return source.sizes().stream().anyMatch(size -> size.unit != Unit.SPAN_MM && written(size) > 0);
    }

    public boolean isIdeal() {
        return Arrays.stream(Source.values()).noneMatch(this::has);
    }

    /** Returns the sources that a noise model must be measured with. A certificate works out the steady ones itself. */
    public ErrorBudget passing() {
        return without(
                Source.LABEL_SURFACE,
                Source.LABEL_SIZE,
                Source.LYING_PRONE,
                Source.PROBE_CALIBRATION,
                Source.DRILL_CALIBRATION,
                Source.TRACKER,
                Source.ACOUSTICS);
    }

    /** Returns the sources that are not {@link #passing}. */
    public ErrorBudget steady() {
        return without(Arrays.stream(Source.values()).filter(passing()::has).toArray(Source[]::new));
    }

    /** Says whether no error of another budget is larger than this one's, or changes over a shorter length. */
    public boolean covers(ErrorBudget other) {
        return Arrays.stream(Size.values())
                .filter(size -> other.has(size.source))
                .allMatch(size -> size.unit == Unit.SPAN_MM
                        ? other.written(size) >= written(size)
                        : other.written(size) <= written(size));
    }

    /** Returns this budget with the given sources alone. */
    public ErrorBudget only(Source... sources) {
        return of(size -> (List.of(sources).contains(size.source) ? this : IDEAL).written(size));
    }

    /** Returns this budget less the given sources. */
    public ErrorBudget without(Source... sources) {
        return of(size -> (List.of(sources).contains(size.source) ? IDEAL : this).written(size));
    }

    public ErrorBudget scaled(double factor) {
        return of(size -> size.scaled(written(size), factor));
    }

    /** Returns "ideal" or "realistic", whichever is nearer, and the sources that differ from it. */
    @Override
    public String toString() {
        List<String> beyondIdeal = new ArrayList<>();
        List<String> unrealistic = new ArrayList<>();
        for (Source source : Source.values()) {
            boolean usual = only(source).equals(REALISTIC.only(source));
            if (has(source)) {
                beyondIdeal.add((usual ? "" : "resized ") + source.key());
            }
            if (!usual) {
                unrealistic.add((has(source) ? "resized " : "ideal ") + source.key());
            }
        }
        if (beyondIdeal.isEmpty() || unrealistic.isEmpty()) {
            return beyondIdeal.isEmpty() ? "ideal" : "realistic";
        }
        if (beyondIdeal.size() < unrealistic.size()) {
            return "ideal but for " + String.join(", ", beyondIdeal);
        }
        return unrealistic.size() == Source.values().length
                ? "realistic with every source resized"
                : "realistic but for " + String.join(", ", unrealistic);
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
