package org.sonodrill.operation.recording;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apiguardian.api.API;
import org.sonodrill.files.Json;

/**
 * How an operation's recording went.
 *
 * @param complete whether it holds every event, to the end
 * @param eventsLost those missing from the part that was written
 * @param problem what went wrong, in words, even if nothing was lost by it; otherwise empty
 */
@API(status = API.Status.INTERNAL)
public record RecordingReport(boolean complete, long bytes, long eventsLost, String problem) {
    /** Returns the entry for result.json. */
    public ObjectNode toJson() {
        return Json.object()
                .put("file", Recorder.FILE_NAME)
                .put("complete", complete)
                .put("bytes", bytes)
                .put("events_lost", eventsLost)
                .put("problem", problem);
    }
}
