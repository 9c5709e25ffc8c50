package org.sonodrill.study.experiment;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Each figure under each condition, and its paired differences: from the first value of each parameter, and from the
 * first controller. A pair is two runs of one case and seed that both have the figure.
 */
final class Effects {
    static final String FILE = "effects.csv";

    private static final int FORMAT_VERSION = 1;

    /** Both are places in the design's lists. */
    record Arm(int condition, int controller) {}

    /** With no reference it is the figure itself. */
    record Contrast(Arm arm, @Nullable Arm reference) {}

    private final Design design;
    private final Map<Contrast, Map<Measure, Estimate.Sum>> sums = new LinkedHashMap<>();

    private Effects(Design design) {
        this.design = design;
        for (int controller = 0; controller < design.controllers().size(); controller++) {
            for (int condition = 0; condition < design.conditions().size(); condition++) {
                var arm = new Arm(condition, controller);
                plan(arm, null);
                plan(arm, new Arm(condition, 0));
            }
        }
        for (Parameter parameter : Parameter.allOf(design)) {
            for (Parameter.Line line : parameter.lines()) {
                for (int controller = 0; controller < design.controllers().size(); controller++) {
                    for (int condition : line.conditions()) {
                        plan(
                                new Arm(condition, controller),
                                new Arm(line.conditions().get(0), controller));
                    }
                }
            }
        }
    }

    private void plan(Arm arm, @Nullable Arm reference) {
        if (!arm.equals(reference)) {
            sums.put(new Contrast(arm, reference), new EnumMap<>(Measure.class));
        }
    }

    /** Holds one part of each condition at a time. */
    static Effects of(StudyFolder folder) {
        Design design = folder.design();
        var effects = new Effects(design);
        for (int pedicle = 0; pedicle < design.cases().size(); pedicle++) {
            for (int block = 0; block < design.blocks(); block++) {
                List<List<RunResult>> byCondition = new ArrayList<>();
                for (int condition = 0; condition < design.conditions().size(); condition++) {
                    byCondition.add(folder.part(design.partNumber(pedicle, condition, block)));
                }
                effects.add(byCondition);
            }
        }
        return effects;
    }

    private void add(List<List<RunResult>> byCondition) {
        int controllers = design.controllers().size();
        sums.forEach((contrast, byMeasure) -> {
            for (int first = 0; first < byCondition.get(0).size(); first += controllers) {
                RunResult run = byCondition.get(contrast.arm.condition).get(first + contrast.arm.controller);
                Arm reference = contrast.reference;
                for (Measure measure : Measure.values()) {
                    Double value = measure.of(run);
                    Double less = reference == null
                            ? Double.valueOf(0)
                            : measure.of(byCondition.get(reference.condition).get(first + reference.controller));
                    if (value != null && less != null) {
                        byMeasure
                                .computeIfAbsent(measure, unused -> new Estimate.Sum())
                                .add(value - less);
                    }
                }
            }
        });
    }

    /** Returns nothing if no run, or no pair, has the figure. */
    Optional<Estimate> estimate(Contrast contrast, Measure measure) {
        return Optional.ofNullable(sums.getOrDefault(contrast, Map.of()).get(measure))
                .map(sum -> !measure.isRate()
                        ? sum.ofMean()
                        : contrast.reference == null ? sum.ofRate() : sum.ofDifferenceOfRates());
    }

    String csv() {
        List<String> varied = design.varied();
        var text = new StringBuilder("format_version,figure,condition,controller,less_condition,less_controller,"
                + "runs,mean,low,high,min,max," + String.join(",", varied) + "\r\n");
        for (Measure measure : Measure.values()) {
            for (Contrast contrast : sums.keySet()) {
                estimate(contrast, measure)
                        .ifPresent(estimate -> text.append(String.join(
                                        ",",
                                        Integer.toString(FORMAT_VERSION),
                                        measure.key(),
                                        cells(contrast.arm),
                                        contrast.reference == null ? "," : cells(contrast.reference),
                                        Integer.toString(estimate.count()),
                                        number(estimate.mean()),
                                        number(estimate.low()),
                                        number(estimate.high()),
                                        number(estimate.min()),
                                        number(estimate.max())))
                                .append(RunTable.parameters(
                                        varied, design.conditions().get(contrast.arm.condition)))
                                .append("\r\n"));
            }
        }
        return text.toString();
    }

    private String cells(Arm arm) {
        return RunTable.text(design.conditions().get(arm.condition).name()) + ","
                + RunTable.text(design.controllers().get(arm.controller));
    }

    /** A rate over millions of runs needs more than the four decimals of a length. */
    private static String number(@Nullable Double value) {
        return RunTable.number(value == null ? null : (double) Math.round(value * 1e8) / 1e8);
    }
}
