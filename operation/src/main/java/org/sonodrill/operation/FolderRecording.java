package org.sonodrill.operation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.operation.recording.Recorder;
import org.sonodrill.operation.recording.RecordingReport;
import org.sonodrill.operation.wiring.Site;

/** The recording in one operation's output folder. */
@API(status = API.Status.INTERNAL)
public final class FolderRecording {
    private final OutputFolder folder;
    private final Consumer<String> say;
    private final Recorder recorder;

    /** Adds a recorder to the operation's attendants. */
    public FolderRecording(OutputFolder folder, Site site, LiveSettings live) {
        this.folder = folder;
        say = live.say();
        recorder = new Recorder(folder.unfinished(Recorder.FILE_NAME), live.recordAllSlices(), site::connect);
        live.supervision().with(recorder);
    }

    /** Sees to it that no earlier operation's recording stays beside the result of one that has none. */
    public static ObjectNode none(OutputFolder folder) {
        folder.supersede(Recorder.FILE_NAME);
        return Json.object();
    }

    /** Call it after the operation. Warns of any problem, and returns the entries for result.json. */
    public ObjectNode conclude() {
        RecordingReport report = recorder.report().orElse(null);
        if (report == null) {
            return none(folder);
        }
        if (!report.complete()) {
            say.accept("warning: the recording is incomplete: " + report.problem() + ".");
        }
        return Json.object().set("recording", report.toJson());
    }
}
