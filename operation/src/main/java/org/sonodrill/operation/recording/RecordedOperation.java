package org.sonodrill.operation.recording;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.mcap.McapReader;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TrackingSetup;

/**
 * What a recording says of the drill's way, without its images and surfaces.
 *
 * @param steps the statuses that hold a step of the controller
 * @param fits the accepted measurements that the procedure was given
 * @param markers every marker's samples; none unless the rig has a truth marker
 */
@API(status = API.Status.INTERNAL)
public record RecordedOperation(
        ProcedureSetup procedure,
        TrackingSetup tracking,
        List<ProcedureStatus> steps,
        List<Measurement> fits,
        List<MarkerSample> markers) {

    public RecordedOperation {
        steps = List.copyOf(steps);
        fits = List.copyOf(fits);
        markers = List.copyOf(markers);
    }

    /** Reads an operation's folder or its recording. Throws BadInputException if it is damaged, or none. */
    public static RecordedOperation read(Path path) {
        Path file = Replay.locate(path);
        ProcedureSetup procedure = ProcedureSetup.getDefaultInstance();
        TrackingSetup tracking = TrackingSetup.getDefaultInstance();
        List<ProcedureStatus> steps = new ArrayList<>();
        List<Measurement> fits = new ArrayList<>();
        List<MarkerSample> markers = new ArrayList<>();
        try (var reader = new McapReader(file)) {
            Optional<McapReader.Message> next = reader.next();
            Replay.checkVersion(file, reader.metadata(Format.ABOUT));
            for (; next.isPresent(); next = reader.next()) {
                McapReader.Message message = next.get();
                if (message.topic().equals(Format.TRACKING_SETUP)) {
                    tracking = TrackingSetup.parseFrom(message.data());
                } else if (message.topic().equals(Format.MARKERS)) {
                    markers.add(MarkerSample.parseFrom(message.data()));
                } else if (message.topic().equals(Format.EVENTS + Format.ESTIMATOR)) {
                    ProcedureEvent event = Event.parseFrom(message.data()).getProcedure();
                    if (event.getInput().hasPrepare() && event.hasStatus()) {
                        // What came before is left from an earlier operation.
                        procedure = event.getInput().getPrepare();
                        steps.clear();
                        fits.clear();
                    } else if (event.getInput().getMeasurement().hasAccepted()) {
                        fits.add(event.getInput().getMeasurement());
                        if (event.getStatus().hasStep()) {
                            steps.add(event.getStatus());
                        }
                    }
                }
            }
        } catch (IOException e) {
            throw new BadInputException(file, e.getMessage() + ". Give a recording as 'drill' wrote it.", e);
        }
        return new RecordedOperation(procedure, tracking, steps, fits, markers);
    }
}
