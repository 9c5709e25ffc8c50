package org.sonodrill.study.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A varied parameter, with the conditions that differ in it alone.
 *
 * @param values in the order of the file
 */
record Parameter(String name, List<String> values, List<Line> lines) {
    /**
     * Conditions, by their places in the design. The others are compared with the first.
     *
     * @param fixed says what they have in common; empty if the study has nothing else to tell them from
     */
    record Line(String fixed, List<Integer> conditions) {}

    /** Returns those that have at least two values somewhere. */
    static List<Parameter> allOf(Design design) {
        return design.varied().stream()
                .map(name -> of(design, name))
                .filter(parameter -> !parameter.lines.isEmpty())
                .toList();
    }

    private static Parameter of(Design design, String name) {
        List<Design.Condition> all = design.conditions();
        boolean severalBases =
                all.stream().map(Design.Condition::base).distinct().count() > 1;
        Map<String, List<Integer>> byFixed = new LinkedHashMap<>();
        for (int n = 0; n < all.size(); n++) {
            Map<String, String> others = new TreeMap<>(all.get(n).values());
            if (others.remove(name) != null) {
                others.entrySet()
                        .removeIf(other -> all.stream()
                                .allMatch(each -> each.values().entrySet().contains(other)));
                String fixed = joined(severalBases ? String.valueOf(all.get(n).base()) : "", Variation.nameOf(others));
                byFixed.computeIfAbsent(fixed, unused -> new ArrayList<>()).add(n);
            }
        }
        byFixed.values().removeIf(conditions -> conditions.size() < 2);
        return new Parameter(
                name,
                byFixed.values().stream()
                        .flatMap(List::stream)
                        .map(n -> all.get(n).values().get(name))
                        .distinct()
                        .toList(),
                byFixed.entrySet().stream()
                        .map(line -> new Line(line.getKey(), line.getValue()))
                        .toList());
    }

    static String joined(String first, String second) {
        return first + (first.isEmpty() || second.isEmpty() ? "" : ", ") + second;
    }
}
