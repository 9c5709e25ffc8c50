package org.sonodrill.study.recording;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.recording.ReplayReport}
 */
@Deprecated
public record ReplayReport(
        long commands,
        long fits,
        long segmentations,
        @Nullable Finding difference,
        List<Finding> gaps,
        boolean finished,
        List<String> notes) {
    public record Finding(String where, double atSeconds, String what) {}

    public boolean reproduced() {
        return difference == null && gaps.isEmpty();
    }
}
