package org.sonodrill.study.recording;

import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.recording.RecordingReport}
 */
@Deprecated
public record RecordingReport(boolean complete, long bytes, long eventsLost, String problem) {
    public ObjectNode toJson() {
        return new org.sonodrill.operation.recording.RecordingReport(complete, bytes, eventsLost, problem).toJson();
    }
}
