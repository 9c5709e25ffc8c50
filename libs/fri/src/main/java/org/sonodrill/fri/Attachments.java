package org.sonodrill.fri;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The frames and field outputs that a client may add to an answer. They are encoded when they are made, so answering
 * allocates nothing. The controller takes only the names that its application has asked for or listed.
 */
public final class Attachments {
    static final int MAX_NAME_BYTES = 63;

    /** What is left of a datagram beside a command in torque mode, with room for one more entry while it is written. */
    private static final int MAX_BYTES = 1200;

    static final int BOOLEAN = 0;
    private static final int DIGITAL = 1;
    private static final int ANALOG = 2;
    static final int OUTPUT = 1;
    private static final int NANOS_PER_SECOND = 1_000_000_000;

    public static final Attachments NONE = new Attachments(new byte[0], new byte[0]);

    final byte[] frames;
    final byte[] outputs;

    private Attachments(byte[] frames, byte[] outputs) {
        if (frames.length + outputs.length > MAX_BYTES) {
            throw new IllegalArgumentException("the frames and outputs do not fit in one datagram");
        }
        this.frames = frames;
        this.outputs = outputs;
    }

    /**
     * Adds a frame's pose.
     *
     * @param pose x, y and z in millimetres, then the unit quaternion's w, x, y and z
     * @param timeNanos on the controller's clock
     */
    public Attachments withFrame(Dialect dialect, String name, double[] pose, long timeNanos) {
        if (pose.length != 7 || !Arrays.stream(pose).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a pose is seven finite numbers, not " + Arrays.toString(pose));
        }
        return new Attachments(
                extended(frames, 4, name, out -> {
                    out.packed(2, dialect == Dialect.V1_15 ? matrixOf(pose) : pose);
                    int time = out.begin(3);
                    out.uint32(1, (int) (timeNanos / NANOS_PER_SECOND));
                    out.uint32(2, (int) (timeNanos % NANOS_PER_SECOND));
                    out.end(time);
                }),
                outputs);
    }

    public Attachments withBoolean(String name, boolean value) {
        return withOutput(name, BOOLEAN, out -> out.uint32(4, value ? 1 : 0));
    }

    public Attachments withDigital(String name, int unsigned) {
        return withOutput(name, DIGITAL, out -> out.uint32(4, unsigned));
    }

    public Attachments withAnalog(String name, double value) {
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("the output " + name + " must be finite, but is " + value);
        }
        return withOutput(name, ANALOG, out -> out.real(5, value));
    }

    boolean isEmpty() {
        return frames.length + outputs.length == 0;
    }

    private Attachments withOutput(String name, int type, Consumer<WireWriter> value) {
        return new Attachments(frames, extended(outputs, 5, name, out -> {
            out.uint32(2, type);
            out.uint32(3, OUTPUT);
            value.accept(out);
        }));
    }

    private static byte[] extended(byte[] entries, int field, String name, Consumer<WireWriter> rest) {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        if (text.length > MAX_NAME_BYTES) {
            throw new IllegalArgumentException("the name " + name + " exceeds " + MAX_NAME_BYTES + " bytes");
        }
        var out = new WireWriter();
        out.raw(entries);
        int entry = out.begin(field);
        int start = out.begin(1);
        out.raw(text);
        out.end(start);
        rest.accept(out);
        out.end(entry);
        return out.written();
    }

    /** FRI 1.x takes [R t], row by row. */
    private static double[] matrixOf(double[] pose) {
        double w = pose[3];
        double x = pose[4];
        double y = pose[5];
        double z = pose[6];
        return new double[] {
            1 - 2 * (y * y + z * z),
            2 * (x * y - w * z),
            2 * (x * z + w * y),
            pose[0],
            2 * (x * y + w * z),
            1 - 2 * (x * x + z * z),
            2 * (y * z - w * x),
            pose[1],
            2 * (x * z - w * y),
            2 * (y * z + w * x),
            1 - 2 * (x * x + y * y),
            pose[2]
        };
    }
}
