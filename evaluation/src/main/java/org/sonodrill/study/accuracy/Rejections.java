package org.sonodrill.study.accuracy;

import java.util.Map;
import java.util.TreeMap;
import org.sonodrill.messages.RejectionCauses;
import org.sonodrill.v1.Measurement;

/** Counts rejected frames by their cause. */
final class Rejections {
    private final Map<String, Integer> counts = new TreeMap<>();

    void add(Measurement rejected) {
        counts.merge(RejectionCauses.words(rejected.getRejectionCause()), 1, Integer::sum);
    }

    Map<String, Integer> byReason() {
        return new TreeMap<>(counts);
    }
}
