package org.sonodrill.operation.rig;

import static org.sonodrill.operation.rig.Calibrated.DRILL_AXIS;
import static org.sonodrill.operation.rig.Calibrated.DRILL_BASE;
import static org.sonodrill.operation.rig.Calibrated.DRILL_BASE_TURN;
import static org.sonodrill.operation.rig.Calibrated.DRILL_TIP;
import static org.sonodrill.operation.rig.Calibrated.PROBE_BASE;
import static org.sonodrill.operation.rig.Calibrated.PROBE_BASE_TURN;
import static org.sonodrill.operation.rig.Calibrated.PROBE_FACE;
import static org.sonodrill.operation.rig.Calibrated.PROBE_TURN;
import static org.sonodrill.operation.rig.Calibrated.TIMING;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.planning.Case;

/** How well a rig's calibrations are known, and the error budget that follows. */
@API(status = API.Status.INTERNAL)
public final class RigCalibration {
    /** Covers the digits that a matrix is written with. */
    private static final double SAME_VALUE = 0.002;

    private static final Map<Size, List<Calibrated>> BUDGETED = new EnumMap<>(Map.of(
            Size.DRILL_SHIFT_RMS, List.of(DRILL_TIP),
            Size.DRILL_TURN_RMS, List.of(DRILL_AXIS),
            Size.PROBE_SHIFT_RMS, List.of(PROBE_FACE),
            Size.PROBE_TURN_RMS, List.of(PROBE_TURN),
            Size.BASE_SHIFT_RMS, List.of(DRILL_BASE, PROBE_BASE),
            Size.BASE_TURN_RMS, List.of(DRILL_BASE_TURN, PROBE_BASE_TURN),
            Size.TIME_SIGMA, List.of(TIMING)));

    /**
     * One measurement, in the unit of its key.
     *
     * @param value what was measured. The entry counts only while the rest of the file still says the same
     * @param rms goes into the error budget
     * @param bound on the error's size, as docs/bench.md defines it
     */
    public record Entry(List<Double> value, double rms, double bound, String method, String date) {}

    private final boolean isGiven;
    private final ProbeHolder holder;
    private final Map<Calibrated, Entry> entries = new EnumMap<>(Calibrated.class);
    private final Function<Calibrated, Optional<List<Double>>> inUse;

    /** @param inUse gives the value that the file now holds, if it holds one */
    RigCalibration(
            @Nullable Map<String, Entry> given,
            Function<Calibrated, Optional<List<Double>>> inUse,
            ProbeHolder holder,
            Entries faults) {
        this.holder = holder;
        this.inUse = inUse;
        isGiven = given != null;
        if (given != null) {
            given.forEach((key, entry) -> read(key, entry, faults));
        }
    }

    private void read(String key, Entry entry, Entries faults) {
        Optional<Calibrated> known = Arrays.stream(Calibrated.values())
                .filter(what -> what.key().equalsIgnoreCase(key.replace('-', '_')))
                .findFirst();
        if (known.isEmpty()) {
            faults.fault(
                    "calibration." + key,
                    "is unknown. There are "
                            + Arrays.stream(Calibrated.values())
                                    .map(Calibrated::key)
                                    .collect(Collectors.joining(", "))
                            + ".");
            return;
        }
        Optional<Size> size = sizeOf(known.get());
        if (!(entry.rms > 0 && entry.bound >= entry.rms / 2)
                || size.filter(budgeted -> !budgeted.admits(entry.rms)).isPresent()) {
            faults.fault(
                    "calibration." + key,
                    "has an rms of " + entry.rms + " and a bound of " + entry.bound
                            + ", which no calibration gives. Run '"
                            + known.get().command() + "'.");
        }
        entries.put(known.get(), entry);
    }

    private static Optional<Size> sizeOf(Calibrated what) {
        return BUDGETED.keySet().stream()
                .filter(size -> BUDGETED.getOrDefault(size, List.of()).contains(what))
                .findFirst();
    }

    /** Returns a measurement, unless its value has since been changed by other means. */
    public Optional<Entry> of(Calibrated what) {
        return Optional.ofNullable(entries.get(what))
                .filter(entry ->
                        inUse.apply(what).map(now -> isSame(now, entry.value)).orElse(true));
    }

    private static boolean isSame(List<Double> a, List<Double> b) {
        return a.size() == b.size()
                && IntStream.range(0, a.size()).allMatch(n -> Math.abs(a.get(n) - b.get(n)) <= SAME_VALUE);
    }

    /** Returns a budget with this bench's own errors in it. What was not measured is at least the realistic world's. */
    public ErrorBudget appliedTo(ErrorBudget budget) {
        return ErrorBudget.of(size -> BUDGETED.getOrDefault(size, List.of()).stream()
                .filter(what -> what.appliesTo(holder))
                .mapToDouble(what -> of(what).map(Entry::rms)
                        .orElse(Math.max(budget.written(size), ErrorBudget.REALISTIC.written(size))))
                .max()
                .orElse(budget.written(size)));
    }

    /** Returns a case that is to be certified for this bench. A file with no {@code calibration} changes nothing. */
    public Case appliedTo(Case plan) {
        return isGiven
                ? plan.with(plan.assumptions().with(appliedTo(plan.assumptions().budget())))
                : plan;
    }

    /** Returns a sentence on what the budget takes by default, if it takes anything. */
    public Optional<String> defaults() {
        String keys = BUDGETED.values().stream()
                .flatMap(List::stream)
                .filter(what -> what.appliesTo(holder) && of(what).isEmpty())
                .map(Calibrated::key)
                .collect(Collectors.joining(", "));
        return keys.isEmpty()
                ? Optional.empty()
                : Optional.of("The rig has no measurement of " + keys
                        + ", so the budget takes defaults. See 'sonodrill bench status'.");
    }

    /** Says whether the file says anything of its calibrations' errors. */
    public boolean isGiven() {
        return isGiven;
    }

    /** Returns a line for each calibration, which marks those that were not measured. */
    public String table(List<Calibrated> rows) {
        return String.format(Locale.ROOT, "%-24s %7s %7s  %s%n", "Calibration", "rms", "bound", "From")
                + rows.stream()
                        .filter(what -> what.appliesTo(holder))
                        .map(this::line)
                        .collect(Collectors.joining(System.lineSeparator()));
    }

    private String line(Calibrated what) {
        return of(what).map(entry -> String.format(
                        Locale.ROOT,
                        "%-24s %7.3f %7.3f  %s, %s",
                        what.key(),
                        entry.rms,
                        entry.bound,
                        entry.method,
                        entry.date))
                .orElseGet(() -> String.format(
                        Locale.ROOT,
                        "%-24s %7s %7s  %s%s; %s",
                        what.key(),
                        sizeOf(what)
                                .map(size -> String.format(Locale.ROOT, "%.3f", ErrorBudget.REALISTIC.written(size)))
                                .orElse(""),
                        "",
                        sizeOf(what).isPresent() ? "the default: " : "",
                        entries.containsKey(what) ? "changed since it was measured" : "not measured",
                        what.remedy(holder)));
    }
}
