package org.sonodrill.openigtlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.IgtlMessage.GetStatus;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.Status;
import org.sonodrill.openigtlink.IgtlMessage.Surface;
import org.sonodrill.openigtlink.IgtlMessage.Text;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;

/** Turns messages into content. */
final class ContentEncoder {
    /** An image's voxels are not included: they follow these bytes. */
    record Content(String type, ByteBuffer bytes) {}

    private ContentEncoder() {}

    static Content encode(IgtlMessage message) {
        if (message instanceof Transform transform) {
            return content("TRANSFORM", 48, out -> Wire.putAffine(out, transform.matrix()));
        } else if (message instanceof Position position) {
            return content("POSITION", 28, out -> put(out, position));
        } else if (message instanceof TrackingData data) {
            return content("TDATA", Wire.TOOL_BYTES * data.tools().size(), out -> put(out, data));
        } else if (message instanceof Image image) {
            return content("IMAGE", Wire.IMAGE_HEADER_BYTES, out -> put(out, image));
        } else if (message instanceof Sensor sensor) {
            return content("SENSOR", 10 + 8 * sensor.values().size(), out -> put(out, sensor));
        } else if (message instanceof Status status) {
            return status(status);
        } else if (message instanceof GetStatus) {
            return new Content("GET_STATUS", ByteBuffer.allocate(0));
        } else if (message instanceof Text text) {
            return text(text.text());
        } else if (message instanceof Surface surface) {
            return surface(surface);
        }
        throw new IllegalArgumentException(message + " has no content to write");
    }

    private static Content content(String type, int size, Consumer<ByteBuffer> filler) {
        ByteBuffer bytes = ByteBuffer.allocate(size);
        filler.accept(bytes);
        return new Content(type, bytes.rewind());
    }

    private static void put(ByteBuffer out, Position position) {
        Wire.putMetres(out, position.position());
        Wire.putVector(out, new Vec3(position.qx(), position.qy(), position.qz()));
        out.putFloat((float) position.qw());
    }

    private static void put(ByteBuffer out, TrackingData data) {
        for (TrackingData.Tool tool : data.tools()) {
            Wire.putName(out, tool.name(), Envelope.NAME_BYTES);
            out.put((byte) tool.kind()).put((byte) 0);
            Wire.putAffine(out, tool.matrix());
        }
    }

    private static void put(ByteBuffer out, Image image) {
        ImageGeometry geometry = image.geometry();
        out.putShort((short) 1).put((byte) image.components()).put((byte) image.scalar().code);
        out.put((byte) (image.byteOrder().equals(ByteOrder.BIG_ENDIAN) ? 1 : 2));
        out.put((byte) (geometry.lps() ? 2 : 1));
        Wire.putIndex(out, geometry.size());
        Wire.putMetres(out, geometry.stepI());
        Wire.putMetres(out, geometry.stepJ());
        Wire.putMetres(out, geometry.stepK());
        Wire.putMetres(out, geometry.centre());
        Wire.putIndex(out, image.partStart());
        Wire.putIndex(out, image.partSize());
    }

    private static void put(ByteBuffer out, Sensor sensor) {
        out.put((byte) sensor.values().size()).put((byte) 0).putLong(sensor.unit());
        sensor.values().forEach(out::putDouble);
    }

    private static Content surface(Surface surface) {
        int triangles = surface.corners().size() / 3;
        return content("POLYDATA", 40 + 12 * surface.points().size() + 16 * triangles, out -> {
            // The points; a count and a size in bytes each of vertices, lines, polygons and strips; the attributes.
            out.putInt(surface.points().size()).putLong(0).putLong(0);
            out.putInt(triangles).putInt(16 * triangles).putLong(0).putInt(0);
            surface.points().forEach(point -> Wire.putMetres(out, point));
            for (int n = 0; n < 3 * triangles; n += 3) {
                out.putInt(3);
                surface.corners().subList(n, n + 3).forEach(out::putInt);
            }
        });
    }

    private static Content status(Status status) {
        byte[] text = status.text().getBytes(UTF_8);
        return content("STATUS", 30 + text.length + 1, out -> {
            Wire.putU16(out, status.code(), "a status code");
            out.putLong(status.subcode());
            Wire.putName(out, status.errorName(), Envelope.NAME_BYTES);
            out.put(text);
        });
    }

    private static Content text(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return content("STRING", 4 + bytes.length, out -> {
            out.putShort(Wire.encodingOf(text));
            Wire.putU16(out, bytes.length, "a string's length");
            out.put(bytes);
        });
    }
}
