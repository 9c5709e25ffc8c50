package org.sonodrill.openigtlink;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

final class Bytes {
    private Bytes() {}

    static byte[] of(IgtlMessage... messages) throws IOException {
        var out = new ByteArrayOutputStream();
        var writer = new IgtlWriter(out);
        for (IgtlMessage message : messages) {
            writer.write(message);
        }
        return out.toByteArray();
    }

    static IgtlReader reader(byte[] bytes) {
        return new IgtlReader(new ByteArrayInputStream(bytes));
    }

    static IgtlMessage message(byte[] bytes) throws IOException {
        return reader(bytes).read().orElseThrow();
    }
}
