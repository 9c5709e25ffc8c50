package org.sonodrill.study.recording;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.sonodrill.kit.Peer;
import org.sonodrill.study.run.Attendant;
import org.sonodrill.study.run.Endpoint;
import org.sonodrill.study.run.Session;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.recording.Recorder}
 */
@Deprecated
public final class Recorder implements Attendant {
    public static final String FILE_NAME = org.sonodrill.operation.recording.Recorder.FILE_NAME;

    private final org.sonodrill.operation.recording.Recorder current;

    public Recorder(Path file, boolean allSlices, Function<Endpoint, Peer> connect) {
        current = new org.sonodrill.operation.recording.Recorder(
                file, allSlices, service -> connect.apply(Endpoint.of(service)));
    }

    @Override
    public void join(Session session) {
        current.join(session.current());
    }

    @Override
    public void cleared() {
        current.cleared();
    }

    @Override
    public void leave() {
        current.leave();
    }

    public Optional<RecordingReport> report() {
        return current.report()
                .map(it -> new RecordingReport(it.complete(), it.bytes(), it.eventsLost(), it.problem()));
    }
}
