package org.sonodrill.operation.recording;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.mcap.McapReader;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.v1.Event;

/** A recording from the first release, which is never made again: every later one must still understand all of it. */
class FirstFormatTest {
    private Path file;

    @BeforeEach
    void unpack(@TempDir Path folder) throws IOException {
        file = folder.resolve(Recorder.FILE_NAME);
        try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("format-1.mcap.gz"))) {
            Files.copy(in, file);
        }
    }

    /** A later controller may well steer differently, so a difference is allowed. */
    @Test
    void replayOpensIt() {
        ReplayReport report = Replay.of(file, Detectors.classical());

        assertEquals(List.of(), report.gaps());
        assertTrue(report.finished() || !report.difference().what().contains("malformed"), report.toString());
    }

    @Test
    void everyEventParsesAndEveryFieldKeepsItsNumberNameAndType() throws IOException {
        int events = 0;
        FileDescriptorSet then = null;
        try (var reader = new McapReader(file)) {
            for (var next = reader.next(); next.isPresent(); next = reader.next()) {
                if (next.get().topic().startsWith(Format.EVENTS)) {
                    events += Event.parseFrom(next.get().data()).getIndex() > 0 ? 1 : 0;
                    then = FileDescriptorSet.parseFrom(next.get().schema());
                }
            }
        }
        assertEquals(107, events);

        Map<String, Descriptor> messages = new HashMap<>();
        Map<String, EnumDescriptor> enums = new HashMap<>();
        collect(Event.getDescriptor().getFile(), messages, enums);
        for (FileDescriptorProto old : then.getFileList()) {
            old.getMessageTypeList().forEach(type -> assertKept(type, messages.get(type.getName())));
            old.getEnumTypeList().forEach(type -> assertKept(type, enums.get(type.getName())));
        }
    }

    private static void collect(
            FileDescriptor file, Map<String, Descriptor> messages, Map<String, EnumDescriptor> enums) {
        file.getMessageTypes().forEach(type -> messages.put(type.getName(), type));
        file.getEnumTypes().forEach(type -> enums.put(type.getName(), type));
        file.getDependencies().forEach(imported -> collect(imported, messages, enums));
    }

    private static void assertKept(DescriptorProto old, Descriptor now) {
        assertNotNull(now, old.getName());
        old.getFieldList().forEach(field -> {
            FieldDescriptor kept = now.findFieldByNumber(field.getNumber());
            assertNotNull(kept, old.getName() + "." + field.getName());
            assertEquals(
                    field.toBuilder().clearOneofIndex().build(),
                    kept.toProto().toBuilder().clearOneofIndex().build());
        });
    }

    private static void assertKept(EnumDescriptorProto old, EnumDescriptor now) {
        assertNotNull(now, old.getName());
        assertTrue(now.toProto().getValueList().containsAll(old.getValueList()), old.getName());
    }
}
