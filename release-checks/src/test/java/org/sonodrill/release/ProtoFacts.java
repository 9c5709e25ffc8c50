package org.sonodrill.release;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** What a client may rely on in the protos' descriptors, one fact a line. They only grow if no fact is lost. */
final class ProtoFacts {
    private ProtoFacts() {}

    /** Returns the descriptor of every file that is compiled into sonodrill-proto. */
    static List<FileDescriptorProto> descriptors(Modules modules) throws IOException, ReflectiveOperationException {
        List<FileDescriptorProto> files = new ArrayList<>();
        for (Path file : modules.byName().get("sonodrill-proto").classFiles()) {
            var type = JavaApi.read(file);
            var getter = type.getMethod("getDescriptor");
            if (getter != null && getter.getDescriptor().endsWith("$FileDescriptor;")) {
                Object descriptor =
                        Class.forName(type.getName()).getMethod("getDescriptor").invoke(null);
                files.add(((FileDescriptor) descriptor).toProto());
            }
        }
        return files;
    }

    static Set<String> of(Collection<FileDescriptorProto> files) {
        Set<String> facts = new TreeSet<>();
        for (FileDescriptorProto file : files) {
            String scope = file.getPackage() + ".";
            // Python's stubs are named for their file, so a type may not move to another.
            file.getMessageTypeList().forEach(type -> facts.add(scope + type.getName() + " in " + file.getName()));
            file.getEnumTypeList().forEach(type -> facts.add(scope + type.getName() + " in " + file.getName()));
            file.getMessageTypeList().forEach(type -> add(scope, type, facts));
            file.getEnumTypeList().forEach(type -> add(scope, type, facts));
            for (var service : file.getServiceList()) {
                for (var rpc : service.getMethodList()) {
                    facts.add(scope + service.getName() + "/" + rpc.getName()
                            + (rpc.getClientStreaming() ? " stream " : " ") + rpc.getInputType() + " returns"
                            + (rpc.getServerStreaming() ? " stream " : " ") + rpc.getOutputType() + " in "
                            + file.getName());
                }
            }
        }
        return facts;
    }

    private static void add(String scope, DescriptorProto message, Set<String> facts) {
        String inner = scope + message.getName() + ".";
        for (FieldDescriptorProto field : message.getFieldList()) {
            facts.add(inner + field.getName() + " = " + field.getNumber()
                    + (field.getLabel() == FieldDescriptorProto.Label.LABEL_REPEATED ? " repeated " : " ")
                    + (field.hasTypeName() ? field.getTypeName() : field.getType())
                    + (field.hasOneofIndex()
                            ? " oneof "
                                    + message.getOneofDecl(field.getOneofIndex())
                                            .getName()
                            : ""));
        }
        message.getNestedTypeList().forEach(type -> add(inner, type, facts));
        message.getEnumTypeList().forEach(type -> add(inner, type, facts));
    }

    private static void add(String scope, EnumDescriptorProto type, Set<String> facts) {
        type.getValueList()
                .forEach(
                        value -> facts.add(scope + type.getName() + "." + value.getName() + " = " + value.getNumber()));
    }
}
