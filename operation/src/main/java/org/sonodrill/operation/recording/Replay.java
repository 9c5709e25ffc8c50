package org.sonodrill.operation.recording;

import com.google.protobuf.InvalidProtocolBufferException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.mcap.McapReader;
import org.sonodrill.operation.recording.ReplayReport.Finding;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.DetectorUnavailableException;
import org.sonodrill.v1.Event;

/** Feeds a recording through the cores again, with no socket and no clock, up to the first difference. */
@API(status = API.Status.INTERNAL)
public final class Replay {
    private final SegmentationTrack segmentation;
    private final RegistrationTrack registration;
    private final ProcedureTrack procedure;
    private final Map<String, Continuity> continuities = new HashMap<>();

    /** The services that the recording has shown being set up. */
    private final Set<String> setUp = new HashSet<>();

    /** Those whose core here is in the state that theirs was in. */
    private final Set<String> inStep = new HashSet<>();

    /** Those that have restarted, and have not been seen being set up since. */
    private final Set<String> restarted = new HashSet<>();

    private final List<Finding> gaps = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private @Nullable Finding difference;
    private long startNanos;
    private long nowNanos;

    private Replay(BoneDetector detector) {
        var surfaces = new Handover("surface");
        var measurements = new Handover("measurement");
        segmentation = new SegmentationTrack(detector, surfaces, notes::add);
        registration = new RegistrationTrack(surfaces, measurements, notes::add);
        procedure = new ProcedureTrack(measurements);
    }

    /** Returns the file itself, or the newest recording in an operation's folder, which may be an unfinished one. */
    public static Path locate(Path path) {
        if (!Files.exists(path)) {
            throw new BadInputException(path, "does not exist. Give the folder that 'drill' or 'demo' has written.");
        }
        if (!Files.isDirectory(path)) {
            return path;
        }
        return List.of(OutputFolder.UNFINISHED + Recorder.FILE_NAME, Recorder.FILE_NAME).stream()
                .map(path::resolve)
                .filter(Files::isRegularFile)
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        path,
                        "holds no " + Recorder.FILE_NAME
                                + ". An operation with --lockstep is recorded only if it is given --record."));
    }

    /** Throws BadInputException if the file is no recording that this release can read. */
    public static ReplayReport of(Path file, BoneDetector detector) {
        try (var reader = new McapReader(file)) {
            return new Replay(detector).play(file, reader);
        } catch (DetectorUnavailableException e) {
            throw new BadInputException(e.getMessage() + " Start the server, or check the address.", e);
        } catch (IOException e) {
            String problem = Files.isReadable(file) ? e.getMessage() : "cannot be read";
            throw new BadInputException(file, problem + ". Give a recording as 'drill' or 'demo' wrote it.", e);
        }
    }

    private ReplayReport play(Path file, McapReader reader) throws IOException {
        try {
            Optional<McapReader.Message> next = reader.next();
            checkVersion(file, reader.metadata(Format.ABOUT));
            while (next.isPresent()) {
                take(next.get());
                next = difference == null ? reader.next() : Optional.empty();
            }
            for (String service : List.of(Format.REGISTRATION, Format.ESTIMATOR)) {
                if (difference == null && !setUp.contains(service)) {
                    gaps.add(finding(service, "the recording does not hold its set-up"));
                }
            }
        } catch (McapReader.DamageException e) {
            gaps.add(finding("the file", "it " + e.getMessage()));
        }
        return new ReplayReport(
                procedure.commands(),
                registration.fits(),
                segmentation.segmented(),
                difference,
                List.copyOf(gaps),
                !reader.metadata(Format.END).isEmpty(),
                List.copyOf(notes));
    }

    static void checkVersion(Path file, Map<String, String> about) {
        String version = about.getOrDefault(Format.VERSION_KEY, "");
        if (!version.matches("[1-9][0-9]{0,8}")) {
            throw new BadInputException(
                    file, "is MCAP, but has no format_version of Sonodrill's. Give a recording of an operation.");
        }
        if (Integer.parseInt(version) > Format.VERSION) {
            throw new BadInputException(
                    file,
                    "has format_version " + version + ", but this release reads up to " + Format.VERSION
                            + ". Use a newer Sonodrill.");
        }
    }

    private void take(McapReader.Message message) {
        boolean leftOut = message.topic().startsWith(Format.LEFT_OUT);
        if (!leftOut && !message.topic().startsWith(Format.EVENTS)) {
            return;
        }
        String service = message.topic().substring((leftOut ? Format.LEFT_OUT : Format.EVENTS).length());
        nowNanos = message.timeNanos();
        startNanos = continuities.isEmpty() ? nowNanos : startNanos;
        Optional<String> found;
        try {
            Event event = Event.parseFrom(message.data());
            if (leftOut) {
                skipTo(service, event);
                return;
            }
            follow(service, event);
            found = play(service, event);
        } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
            found = Optional.of("an event is malformed: " + e.getMessage());
        }
        difference = found.map(what -> finding(service, what)).orElse(null);
    }

    /** The procedure's events are never left out, so nothing excuses a gap in them. */
    private void skipTo(String service, Event last) {
        if (!service.equals(Format.ESTIMATOR)) {
            var unusedLeftOut = continuities
                    .computeIfAbsent(service, unused -> new Continuity())
                    .missingBefore(last);
        }
        if (service.equals(Format.REGISTRATION)) {
            registration.skip();
        }
    }

    private void follow(String service, Event event) {
        Continuity continuity = continuities.computeIfAbsent(service, unused -> new Continuity());
        if (continuity.isRestart(event)) {
            notes.add(service + " was restarted during the operation.");
            inStep.remove(service);
            restarted.add(service);
        }
        long missing = continuity.missingBefore(event);
        if (missing != 0) {
            String what = missing < 0 ? "the order is wrong" : missing + (missing == 1 ? " is" : " are") + " missing";
            gaps.add(finding(service, "of its events, " + what + " before number " + event.getIndex()));
            inStep.remove(service);
        }
    }

    private Optional<String> play(String service, Event event) {
        return switch (event.getKindCase()) {
            case SEGMENTATION -> segmentation.play(event.getSegmentation());
            case REGISTRATION -> play(service, registration, event);
            case PROCEDURE -> play(service, procedure, event);
            case KIND_NOT_SET -> Optional.empty();
        };
    }

    /** What comes before the set-up is left from an earlier operation, and what follows a gap cannot be reproduced. */
    private Optional<String> play(String service, Track track, Event event) {
        if (track.isSetUp(event)) {
            setUp.add(service);
            inStep.add(service);
            restarted.remove(service);
        } else if (track.isAtWork(event) && restarted.remove(service)) {
            gaps.add(finding(service, "its set-up after the restart is missing"));
        }
        return inStep.contains(service) ? track.play(event) : Optional.empty();
    }

    private Finding finding(String where, String what) {
        return new Finding(where, (double) Math.round((double) (nowNanos - startNanos) / 1e6) / 1000, what);
    }
}
