package org.sonodrill.operation.recording;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Message;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.sonodrill.mcap.McapWriter;

/** Puts protobuf messages, with their schemas, in an MCAP file. Not thread-safe. */
final class RecordingWriter implements Sink {
    private final McapWriter mcap;
    private final Map<String, Integer> channels = new HashMap<>();
    private long waitingBytes;

    RecordingWriter(SeekableByteChannel file) throws IOException {
        String release = Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "unreleased");
        mcap = new McapWriter(file, "sonodrill " + release);
        mcap.metadata(Format.ABOUT, Map.of(Format.VERSION_KEY, Integer.toString(Format.VERSION), "release", release));
    }

    @Override
    public void add(String topic, long timeNanos, Message message) {
        int channel = channels.computeIfAbsent(topic, unused -> {
            var type = message.getDescriptorForType();
            return mcap.channel(topic, "protobuf", type.getFullName(), schema(type.getFile()));
        });
        mcap.add(channel, timeNanos, ByteBuffer.wrap(message.toByteArray()));
        waitingBytes += message.getSerializedSize();
    }

    long waitingBytes() {
        return waitingBytes;
    }

    void flush() throws IOException {
        mcap.flush();
        waitingBytes = 0;
    }

    void finish(long eventsLost) throws IOException {
        flush();
        mcap.metadata(Format.END, Map.of("events_lost", Long.toString(eventsLost)));
        mcap.finish();
    }

    private static ByteBuffer schema(FileDescriptor file) {
        Set<FileDescriptor> files = new LinkedHashSet<>();
        addAfterItsImports(file, files);
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        files.forEach(each -> set.addFile(each.toProto()));
        return ByteBuffer.wrap(set.build().toByteArray());
    }

    private static void addAfterItsImports(FileDescriptor file, Set<FileDescriptor> files) {
        file.getDependencies().forEach(imported -> addAfterItsImports(imported, files));
        files.add(file);
    }
}
