package org.sonodrill.study.accuracy;

import java.util.Map;
import java.util.TreeMap;
import org.sonodrill.v1.Measurement;

/** Counts rejected frames by the words that open their reason. */
final class Rejections {
    private final Map<String, Integer> counts = new TreeMap<>();

    void add(Measurement rejected) {
        counts.merge(rejected.getRejection().replaceFirst(":.*", ""), 1, Integer::sum);
    }

    Map<String, Integer> byReason() {
        return new TreeMap<>(counts);
    }
}
