package org.sonodrill.segmentation;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnknownFieldSet.Field;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes ONNX models of one operator, by the field numbers of onnx.proto. */
final class TinyOnnx {
    static final long FLOAT = 1;
    static final long DOUBLE = 11;
    static final long ANY = -1;

    private TinyOnnx() {}

    /** Writes a model whose signature keeps to the contract. */
    static Path of(Path folder, String operator) throws IOException {
        return of(folder, operator, "image", "bone", FLOAT, ANY, 1, ANY, ANY);
    }

    static Path of(Path folder, String operator, String input, String output, long type, long... shape)
            throws IOException {
        ByteString node = message(1, input, 2, output, 4, operator);
        ByteString graph = message(1, node, 2, "tiny", 11, port(input, type, shape), 12, port(output, type, shape));
        ByteString model = message(1, 8L, 7, graph, 8, message(2, 17L));
        return Files.write(Files.createTempFile(folder, operator, ".onnx"), model.toByteArray());
    }

    private static ByteString port(String name, long type, long[] shape) {
        ByteString dimensions = ByteString.EMPTY;
        for (int n = 0; n < shape.length; n++) {
            dimensions = dimensions.concat(message(1, shape[n] == ANY ? message(2, name + n) : message(1, shape[n])));
        }
        return message(1, name, 2, message(1, message(1, type, 2, dimensions)));
    }

    /** Takes each field's number and then its value: a long, a string or a message. */
    private static ByteString message(Object... fields) {
        UnknownFieldSet.Builder message = UnknownFieldSet.newBuilder();
        for (int n = 0; n < fields.length; n += 2) {
            Field.Builder field = Field.newBuilder();
            if (fields[n + 1] instanceof Long number) {
                field.addVarint(number);
            } else if (fields[n + 1] instanceof String text) {
                field.addLengthDelimited(ByteString.copyFromUtf8(text));
            } else {
                field.addLengthDelimited((ByteString) fields[n + 1]);
            }
            message.addField((Integer) fields[n], field.build());
        }
        return message.build().toByteString();
    }
}
