package org.sonodrill.operation.recording;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.RegistrationEvent;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.Wrench;

/**
 * Records an operation on simulated time, in the format of a live one. It writes on the caller's thread, since nothing
 * is late for waiting on the disk. A disk that fails ends the recording and not the operation. Not thread-safe.
 */
@API(status = API.Status.INTERNAL)
public final class LockStepRecorder {
    private static final long FLUSH_BYTES = 4 << 20;

    private interface Write {
        void to(RecordingWriter writer, Topics topics) throws IOException;
    }

    private record Output(SeekableByteChannel file, RecordingWriter writer, Topics topics) {}

    private final Disk disk;
    private final boolean allSlices;
    private final Map<Endpoint, Long> counts = new EnumMap<>(Endpoint.class);
    private @Nullable Output output;
    private String failure = "";
    private long bytes;

    /** Makes a recorder for a file that does not exist yet. */
    public LockStepRecorder(Path file, boolean allSlices) {
        this(Disk.at(file), allSlices);
    }

    LockStepRecorder(Disk disk, boolean allSlices) {
        this.disk = disk;
        this.allSlices = allSlices;
    }

    public void prepared(Setups setups, long nanos) {
        write((writer, topics) -> {
            topics.addExtra(Format.TRACKING_SETUP, nanos, setups.tracking());
            topics.addExtra(Format.ROBOT_SETUP, nanos, setups.robot());
        });
        add(
                RegistrationEvent.newBuilder()
                        .setPrepare(setups.registration())
                        .setFitRevision(RegistrationCore.FIT_REVISION)
                        .build(),
                nanos);
    }

    public void add(SegmentationEvent event, long nanos) {
        add(Endpoint.SEGMENTATION, Event.newBuilder().setSegmentation(event), nanos);
    }

    public void add(RegistrationEvent event, long nanos) {
        add(Endpoint.REGISTRATION, Event.newBuilder().setRegistration(event), nanos);
    }

    public void add(ProcedureEvent event, long nanos) {
        add(Endpoint.ESTIMATOR_MPC, Event.newBuilder().setProcedure(event), nanos);
    }

    public void add(Wrench wrench) {
        write((writer, topics) -> topics.addExtra(Format.FORCE, wrench.getAcquiredNs(), wrench));
    }

    /** Writes the index, and says how it went. */
    public RecordingReport finish() {
        write((writer, topics) -> writer.finish(0));
        close();
        return new RecordingReport(
                failure.isEmpty(), bytes, 0, failure.isEmpty() ? "" : "it stopped early: " + failure);
    }

    /** Leaves the file as far as it has been written. */
    public void close() {
        try {
            if (output != null && output.file.isOpen()) {
                try (SeekableByteChannel file = output.file) {
                    bytes = file.size();
                }
            }
        } catch (IOException e) {
            fail(e);
        }
    }

    private void add(Endpoint service, Event.Builder event, long nanos) {
        event.setIndex(counts.merge(service, 1L, Long::sum)).setAtNs(nanos);
        write((writer, topics) -> {
            topics.add(service.toString(), event.build());
            if (writer.waitingBytes() >= FLUSH_BYTES) {
                if (disk.freeBytes() < Scribe.RESERVE_BYTES + writer.waitingBytes()) {
                    throw new IOException("the disk is full");
                }
                writer.flush();
            }
        });
    }

    private void write(Write write) {
        if (!failure.isEmpty()) {
            return;
        }
        try {
            if (output == null) {
                SeekableByteChannel file = disk.open();
                var writer = new RecordingWriter(file);
                output = new Output(file, writer, new Topics(writer, allSlices));
            }
            write.to(output.writer, output.topics);
        } catch (IOException e) {
            fail(e);
        }
    }

    private void fail(IOException cause) {
        failure = failure.isEmpty() ? Objects.requireNonNullElse(cause.getMessage(), cause.toString()) : failure;
    }
}
