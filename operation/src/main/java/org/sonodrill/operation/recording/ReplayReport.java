package org.sonodrill.operation.recording;

import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What a replay found. The counts are of what was reproduced, up to the first difference.
 *
 * @param gaps where the recording lacks events or is damaged
 * @param finished whether the replay reached a proper end, which the recording of a killed process lacks
 * @param notes what else the reader should know
 */
@API(status = API.Status.INTERNAL)
public record ReplayReport(
        long commands,
        long fits,
        long segmentations,
        @Nullable Finding difference,
        List<Finding> gaps,
        boolean finished,
        List<String> notes) {

    /** Something amiss in one service's events, or in "the file", at a time from the recording's start. */
    public record Finding(String where, double atSeconds, String what) {}

    public boolean reproduced() {
        return difference == null && gaps.isEmpty();
    }
}
