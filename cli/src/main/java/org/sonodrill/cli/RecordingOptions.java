package org.sonodrill.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.operation.recording.Recorder;
import org.sonodrill.operation.recording.RecordingReport;
import org.sonodrill.operation.run.Attendant;
import org.sonodrill.operation.wiring.Site;
import picocli.CommandLine.Option;

/** The recording of one command's operation. */
final class RecordingOptions {
    @Option(
            names = "--record-all-slices",
            description =
                    "Records the slices that segmentation reads for every frame, not for one a second: 5 MB/s more.")
    private boolean allSlices;

    private @Nullable Recorder recorder;

    Attendant recorder(OutputFolder folder, Site site) {
        recorder = new Recorder(folder.unfinished(Recorder.FILE_NAME), allSlices, site::connect);
        return recorder;
    }

    /** Call it after the operation, recorded or not. Warns of any problem, and returns the entries for result.json. */
    ObjectNode conclude(OutputFolder folder, PrintWriter err) {
        ObjectNode entries = Json.object();
        RecordingReport report = recorder == null ? null : recorder.report().orElse(null);
        if (report == null) {
            folder.supersede(Recorder.FILE_NAME);
            return entries;
        }
        if (!report.complete()) {
            err.println("warning: the recording is incomplete: " + report.problem() + ".");
        }
        return entries.set("recording", report.toJson());
    }
}
