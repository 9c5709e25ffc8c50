package org.sonodrill.openigtlink;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.IgtlMessage.GetStatus;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.Status;
import org.sonodrill.openigtlink.IgtlMessage.Text;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;

/** Turns content into messages. Bad content throws IllegalArgumentException or BufferUnderflowException. */
final class ContentDecoder {
    /** By type; an image is apart, because its voxels are read into an array of their own. */
    static final Map<String, BiFunction<Envelope, ByteBuffer, IgtlMessage>> SMALL_TYPES = Map.of(
            "TRANSFORM", (envelope, in) -> new Transform(envelope, Wire.affine(in)),
            "POSITION", ContentDecoder::position,
            "TDATA", ContentDecoder::trackingData,
            "SENSOR", ContentDecoder::sensor,
            "STATUS", ContentDecoder::status,
            "GET_STATUS", (envelope, in) -> new GetStatus(envelope),
            "STRING", ContentDecoder::text);

    private ContentDecoder() {}

    /** Returns the number of bytes of voxels that an image's header announces. */
    static long voxelBytes(ByteBuffer header) {
        Index partSize = Wire.index(header.duplicate().position(66));
        return partSize.count() * Byte.toUnsignedInt(header.get(2)) * Scalar.ofCode(header.get(3)).bytes;
    }

    static Image image(Envelope envelope, ByteBuffer in, ByteBuffer voxels) {
        int version = Wire.u16(in);
        if (version != 1) {
            throw new IllegalArgumentException("image header version " + version + " is not defined");
        }
        int components = Wire.u8(in);
        Scalar scalar = Scalar.ofCode(Wire.u8(in));
        ByteOrder order = isSecondOfTwo(in, "byte order") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        boolean lps = isSecondOfTwo(in, "coordinate system");
        Index size = Wire.index(in);
        Vec3 stepI = Wire.metres(in);
        Vec3 stepJ = Wire.metres(in);
        Vec3 stepK = Wire.metres(in);
        var geometry = new ImageGeometry(size, Wire.metres(in), stepI, stepJ, stepK, lps);
        return new Image(envelope, geometry, scalar, components, order, Wire.index(in), Wire.index(in), voxels);
    }

    private static boolean isSecondOfTwo(ByteBuffer in, String what) {
        int flag = Wire.u8(in);
        if (flag != 1 && flag != 2) {
            throw new IllegalArgumentException(what + " " + flag + " is not defined");
        }
        return flag == 2;
    }

    private static Position position(Envelope envelope, ByteBuffer in) {
        Vec3 position = Wire.metres(in);
        Vec3 q = in.hasRemaining() ? Wire.vector(in) : Vec3.ZERO;
        double w = in.hasRemaining() ? in.getFloat() : Math.sqrt(Math.max(0, 1 - q.dot(q)));
        return new Position(envelope, position, q.x(), q.y(), q.z(), w);
    }

    private static TrackingData trackingData(Envelope envelope, ByteBuffer in) {
        List<TrackingData.Tool> tools = new ArrayList<>();
        while (in.hasRemaining()) {
            String name = Wire.name(in, Envelope.NAME_BYTES);
            int kind = Wire.u16(in) >>> 8; // The second byte is reserved.
            tools.add(new TrackingData.Tool(name, kind, Wire.affine(in)));
        }
        return new TrackingData(envelope, tools);
    }

    private static Sensor sensor(Envelope envelope, ByteBuffer in) {
        int count = Wire.u16(in) >>> 8; // The second byte is reserved.
        long unit = in.getLong();
        List<Double> values = new ArrayList<>();
        while (values.size() < count) {
            values.add(in.getDouble());
        }
        return new Sensor(envelope, unit, values);
    }

    private static Status status(Envelope envelope, ByteBuffer in) {
        return new Status(
                envelope,
                Wire.u16(in),
                in.getLong(),
                Wire.name(in, Envelope.NAME_BYTES),
                Wire.name(in, in.remaining()));
    }

    private static Text text(Envelope envelope, ByteBuffer in) {
        in.getShort(); // The encoding: UTF-8 covers both that are in use.
        return new Text(envelope, Wire.text(in, Wire.u16(in)));
    }
}
