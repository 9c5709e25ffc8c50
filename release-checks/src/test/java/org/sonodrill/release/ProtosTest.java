package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Named.named;

import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ProtosTest {
    private static List<FileDescriptorProto> files;

    @BeforeAll
    static void load() throws IOException, ReflectiveOperationException {
        files = ProtoFacts.descriptors(Modules.ofThisTree());
    }

    @Test
    void theyHaveOnlyGrown() throws IOException {
        Release.assertNone(Release.lost(Snapshot.PROTOS, ProtoFacts.of(files)));
    }

    static Stream<Named<Consumer<FileDescriptorProto.Builder>>> breaks() {
        return Stream.of(
                named(
                        "a field is removed",
                        file -> file.getMessageTypeBuilder(0).removeField(0)),
                named("a field is renamed", file -> firstField(file).setName("other")),
                named("a field is renumbered", file -> firstField(file).setNumber(999)),
                named(
                        "a type is changed",
                        file -> firstField(file).clearTypeName().setType(FieldDescriptorProto.Type.TYPE_SFIXED32)),
                named(
                        "a field is repeated",
                        file -> firstField(file).setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)),
                named(
                        "a constant is renumbered",
                        file -> file.getEnumTypeBuilder(0).getValueBuilder(1).setNumber(999)),
                named("a call is removed", file -> file.getServiceBuilder(0).removeMethod(0)),
                named(
                        "a call streams",
                        file -> file.getServiceBuilder(0).getMethodBuilder(0).setClientStreaming(true)));
    }

    @ParameterizedTest
    @MethodSource("breaks")
    void aBreakIsFound(Consumer<FileDescriptorProto.Builder> change) {
        assertFalse(keepsEveryFact(change));
    }

    @Test
    void aNewFieldIsNoBreak() {
        assertTrue(keepsEveryFact(file -> file.getMessageTypeBuilder(0)
                .addField(FieldDescriptorProto.newBuilder().setName("more").setNumber(999))));
    }

    private static boolean keepsEveryFact(Consumer<FileDescriptorProto.Builder> change) {
        FileDescriptorProto file = files.stream()
                .filter(each -> each.getServiceCount() > 0 && each.getEnumTypeCount() > 0)
                .findFirst()
                .orElseThrow();
        FileDescriptorProto.Builder changed = file.toBuilder();
        change.accept(changed);
        return ProtoFacts.of(List.of(changed.build())).containsAll(ProtoFacts.of(List.of(file)));
    }

    private static FieldDescriptorProto.Builder firstField(FileDescriptorProto.Builder file) {
        return file.getMessageTypeBuilder(0).getFieldBuilder(0);
    }
}
