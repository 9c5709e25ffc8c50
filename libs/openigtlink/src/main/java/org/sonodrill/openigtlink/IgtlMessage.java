package org.sonodrill.openigtlink;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** One OpenIGTLink message. Lengths are metres here and millimetres on the wire. The factories give header version 2. */
public sealed interface IgtlMessage {
    Envelope envelope();

    default String deviceName() {
        return envelope().deviceName();
    }

    default long timestampNanos() {
        return envelope().timestampNanos();
    }

    /** TRANSFORM. One named {@code ProbeToTracker} maps probe coordinates to tracker coordinates. */
    record Transform(Envelope envelope, Affine matrix) implements IgtlMessage {
        public static Transform of(String deviceName, long timestampNanos, Pose<?, ?> pose) {
            return new Transform(Envelope.of(deviceName, timestampNanos), Affine.of(pose));
        }
    }

    /** POSITION. The quaternion is as sent, and may not be of unit length. */
    record Position(Envelope envelope, Vec3 position, double qx, double qy, double qz, double qw)
            implements IgtlMessage {
        public static Position of(String deviceName, long timestampNanos, Pose<?, ?> pose) {
            Rotation r = pose.rotation();
            return new Position(Envelope.of(deviceName, timestampNanos), pose.origin(), r.x(), r.y(), r.z(), r.w());
        }

        /** Returns the pose, if the position is finite and the quaternion is a rotation. */
        public <A extends Frame, B extends Frame> Optional<Pose<A, B>> rigid() {
            try {
                return Optional.of(new Pose<>(new Rotation(qw, qx, qy, qz), position));
            } catch (IllegalArgumentException notRigid) {
                return Optional.empty();
            }
        }
    }

    /** TDATA: every tool that a tracker reports for one instant. */
    record TrackingData(Envelope envelope, List<Tool> tools) implements IgtlMessage {
        public TrackingData {
            tools = List.copyOf(tools);
        }

        /**
         * One tool of the list.
         *
         * @param name cut to {@link Envelope#NAME_BYTES} on the wire
         * @param kind 1 tracker, 2 six degrees of freedom, 3 tip only, 4 five degrees of freedom
         */
        public record Tool(String name, int kind, Affine matrix) {
            public static final int SIX_DEGREES_OF_FREEDOM = 2;

            public static Tool of(String name, Pose<?, ?> pose) {
                return new Tool(name, SIX_DEGREES_OF_FREEDOM, Affine.of(pose));
            }
        }
    }

    /**
     * IMAGE. The voxels are shared, never copied, so nobody may change them once they are in a message.
     *
     * @param byteOrder of the voxels
     * @param partStart the first index of the part of the volume that this message holds
     * @param voxels of that part, backed by an array; i runs fastest, and a voxel's components lie together
     */
    record Image(
            Envelope envelope,
            ImageGeometry geometry,
            Scalar scalar,
            int components,
            ByteOrder byteOrder,
            Index partStart,
            Index partSize,
            ByteBuffer voxels)
            implements IgtlMessage {
        public Image {
            if (components < 1 || components > 255) {
                throw new IllegalArgumentException("a voxel cannot have " + components + " components");
            }
            Index size = geometry.size();
            if (partStart.i() + partSize.i() > size.i()
                    || partStart.j() + partSize.j() > size.j()
                    || partStart.k() + partSize.k() > size.k()) {
                throw new IllegalArgumentException(
                        "a part of " + partSize + " from " + partStart + " does not fit a volume of " + size);
            }
            long bytes = partSize.count() * components * scalar.bytes;
            if (voxels.remaining() != bytes || !voxels.hasArray()) {
                throw new IllegalArgumentException("the voxels need an array of " + bytes + " bytes, not " + voxels);
            }
            voxels = voxels.slice();
        }

        /** Returns a whole volume of unsigned bytes. The origin is the centre of voxel (0, 0, 0). */
        public static Image ofUnsignedBytes(
                String deviceName,
                long timestampNanos,
                Vec3 origin,
                Vec3 stepI,
                Vec3 stepJ,
                Vec3 stepK,
                Index size,
                byte[] voxels) {
            return new Image(
                    Envelope.of(deviceName, timestampNanos),
                    ImageGeometry.fromOrigin(size, origin, stepI, stepJ, stepK),
                    Scalar.UINT8,
                    1,
                    ByteOrder.LITTLE_ENDIAN,
                    new Index(0, 0, 0),
                    size,
                    ByteBuffer.wrap(voxels));
        }

        /** Returns a view with its own position, in the voxels' byte order. */
        @Override
        public ByteBuffer voxels() {
            return voxels.duplicate().order(byteOrder);
        }

        public boolean isWhole() {
            return partSize.equals(geometry.size());
        }
    }

    /**
     * SENSOR.
     *
     * @param unit the protocol's 64-bit code for the unit of every value
     */
    record Sensor(Envelope envelope, long unit, List<Double> values) implements IgtlMessage {
        public static final long NEWTON = 0x02c4_0000_0000_0000L;
        public static final long NEWTON_METRE = 0x02c4_1100_0000_0000L;

        public Sensor {
            if (values.size() > 255) {
                throw new IllegalArgumentException("a sensor has at most 255 values, not " + values.size());
            }
            values = List.copyOf(values);
        }

        public static Sensor ofNewtons(String deviceName, long timestampNanos, Vec3 force) {
            return of(deviceName, timestampNanos, NEWTON, force);
        }

        public static Sensor ofNewtonMetres(String deviceName, long timestampNanos, Vec3 torque) {
            return of(deviceName, timestampNanos, NEWTON_METRE, torque);
        }

        private static Sensor of(String deviceName, long timestampNanos, long unit, Vec3 v) {
            return new Sensor(Envelope.of(deviceName, timestampNanos), unit, List.of(v.x(), v.y(), v.z()));
        }
    }

    /** STATUS. */
    record Status(Envelope envelope, int code, long subcode, String errorName, String text) implements IgtlMessage {
        public static final int OK = 1;

        public static Status ok(String deviceName, long timestampNanos) {
            return new Status(Envelope.of(deviceName, timestampNanos), OK, 0, "", "");
        }
    }

    /** GET_STATUS. In header version 2 it also makes PlusServer send version 2, and so its status words. */
    record GetStatus(Envelope envelope) implements IgtlMessage {}

    /** STRING. */
    record Text(Envelope envelope, String text) implements IgtlMessage {}

    /**
     * POLYDATA that holds triangles only. It can be written; a reader skips it.
     *
     * @param corners three indices of points for each triangle, anticlockwise from outside
     */
    record Surface(Envelope envelope, List<Vec3> points, List<Integer> corners) implements IgtlMessage {
        public Surface {
            points = List.copyOf(points);
            corners = List.copyOf(corners);
            int count = points.size();
            if (corners.size() % 3 != 0 || corners.stream().anyMatch(corner -> corner < 0 || corner >= count)) {
                throw new IllegalArgumentException("each triangle needs three of the " + count + " points");
            }
        }
    }

    /** A message of any other type, whose body was skipped unread. It cannot be written. */
    record Skipped(Envelope envelope, String type) implements IgtlMessage {}
}
