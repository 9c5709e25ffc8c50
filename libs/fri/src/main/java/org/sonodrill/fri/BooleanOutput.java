package org.sonodrill.fri;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.charset.StandardCharsets;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** One boolean field output, as the last message has shown it. Reading and writing it allocate nothing. */
@API(status = INTERNAL)
public final class BooleanOutput {
    /** Whether the message held a boolean output of this name. */
    public boolean present;

    public boolean on;

    private final byte[] name;

    /** Throws IllegalArgumentException unless the name has the form that a controller gives its outputs. */
    public BooleanOutput(String name) {
        if (!isName(name)) {
            throw new IllegalArgumentException(
                    "an output's name must be GROUP.SIGNAL, in at most 63 characters, not '" + name + "'");
        }
        this.name = name.getBytes(StandardCharsets.UTF_8);
    }

    public static boolean isName(String name) {
        return name.matches("\\w+\\.\\w+") && name.length() <= Attachments.MAX_NAME_BYTES;
    }

    void clear() {
        present = false;
        on = false;
    }

    /** Reads an IoValue, and passes over any but the wanted one. */
    static void read(WireReader in, @Nullable BooleanOutput wanted) {
        if (wanted == null) {
            in.skip();
            return;
        }
        boolean named = false;
        boolean isBoolean = false;
        boolean isOutput = false;
        boolean set = false;
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> named = in.textEquals(wanted.name);
                case 2 -> isBoolean = in.uint32() == Attachments.BOOLEAN;
                case 3 -> isOutput = in.uint32() == Attachments.OUTPUT;
                case 4 -> set = in.uint64() != 0;
                default -> in.skip();
            }
        }
        in.leave();
        if (named && isBoolean && isOutput) {
            wanted.present = true;
            wanted.on = set;
        }
    }

    void write(WireWriter out, int field) {
        int entry = out.begin(field);
        int text = out.begin(1);
        out.raw(name);
        out.end(text);
        out.uint32(2, Attachments.BOOLEAN);
        out.uint32(3, Attachments.OUTPUT);
        out.uint32(4, on ? 1 : 0);
        out.end(entry);
    }
}
