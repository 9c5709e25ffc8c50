package org.sonodrill.tracking;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.ImageGeometry;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.openigtlink.Scalar;
import org.sonodrill.v1.UltrasoundVolume;

/** Turns an image whose axes lie along the probe's, in any order and sense, into the API's volume. */
final class ProbeVolumes {
    /** Leaves room in a gRPC message of 32 MiB. */
    static final int MAX_VOXELS = 32_000_000;

    /** Moves the far end of a 100 mm volume by 0.01 mm. */
    private static final double MAX_SKEW_RADIANS = 1e-4;

    /** An axis of the image: its voxels, the metres from one to the next, and the bytes. */
    private record Axis(int count, Vec3 step, int stride) {
        Axis reversed() {
            return new Axis(count, step.times(-1), -stride);
        }
    }

    private ProbeVolumes() {}

    static Optional<DropReason> fault(Image image) {
        if (image.scalar() != Scalar.UINT8 || image.components() != 1) {
            return Optional.of(DropReason.NOT_BYTES);
        }
        if (!image.voxels().hasRemaining() || voxelCount(image) > MAX_VOXELS) {
            return Optional.of(DropReason.BAD_SIZE);
        }
        boolean placed = image.geometry().centre().isFinite()
                && probeAxes(image.geometry()).size() == 3;
        return placed ? Optional.empty() : Optional.of(DropReason.BAD_GEOMETRY);
    }

    /** Says how a geometry contradicts MFA, in which j runs into the patient and i, j, k are right-handed. */
    static Optional<DropReason> faultAsMfa(ImageGeometry g) {
        if (g.stepJ().angleTo(Vec3.Z) > MAX_SKEW_RADIANS) {
            return Optional.of(DropReason.ON_ITS_SIDE);
        }
        return g.stepI().cross(g.stepJ()).dot(g.stepK()) > 0 ? Optional.empty() : Optional.of(DropReason.MIRRORED);
    }

    /** Of the whole volume. */
    static long voxelCount(Image image) {
        Index size = image.geometry().size();
        return (long) size.i() * size.j() * size.k();
    }

    /** Converts a whole image that has no fault. Voxels that are in the API's order already are shared, not copied. */
    static UltrasoundVolume convert(Image image) {
        List<Axis> axes = probeAxes(image.geometry());
        Axis x = axes.get(0);
        Axis y = axes.get(1);
        Axis z = axes.get(2);
        Vec3 origin = image.geometry().centre();
        for (Axis axis : axes) {
            origin = origin.minus(axis.step.times((axis.count - 1) / 2.0));
        }
        return UltrasoundVolume.newBuilder()
                .setWidth(x.count)
                .setElevation(y.count)
                .setDepth(z.count)
                .setOriginM(Messages.message(origin))
                .setSpacingM(Messages.message(new Vec3(x.step.x(), y.step.y(), z.step.z())))
                .setVoxels(ordered(image.voxels(), x, y, z))
                .build();
    }

    /** Returns the image's axes along +x, +y and +z, leaving out a direction that has none. */
    private static List<Axis> probeAxes(ImageGeometry g) {
        List<Axis> axes = List.of(
                new Axis(g.size().i(), g.stepI(), 1),
                new Axis(g.size().j(), g.stepJ(), g.size().i()),
                new Axis(g.size().k(), g.stepK(), g.size().i() * g.size().j()));
        return Stream.of(Vec3.X, Vec3.Y, Vec3.Z)
                .flatMap(direction -> axes.stream()
                        .flatMap(axis -> Stream.of(axis, axis.reversed()))
                        .filter(axis -> axis.step.isFinite()
                                && axis.step.dot(direction) > 0
                                && axis.step.angleTo(direction) <= MAX_SKEW_RADIANS)
                        .limit(1))
                .toList();
    }

    private static ByteString ordered(ByteBuffer voxels, Axis x, Axis y, Axis z) {
        if (x.stride == 1 && y.stride == x.count && z.stride == x.count * y.count) {
            return UnsafeByteOperations.unsafeWrap(voxels.array(), voxels.arrayOffset(), voxels.remaining());
        }
        int first = Stream.of(x, y, z)
                .mapToInt(axis -> Math.max(0, -axis.stride * (axis.count - 1)))
                .sum();
        byte[] out = new byte[voxels.remaining()];
        int to = 0;
        for (int k = 0; k < z.count; k++) {
            for (int j = 0; j < y.count; j++) {
                int row = first + k * z.stride + j * y.stride;
                if (x.stride == 1) {
                    voxels.get(row, out, to, x.count);
                } else {
                    for (int i = 0; i < x.count; i++) {
                        out[to + i] = voxels.get(row + i * x.stride);
                    }
                }
                to += x.count;
            }
        }
        return UnsafeByteOperations.unsafeWrap(out);
    }
}
