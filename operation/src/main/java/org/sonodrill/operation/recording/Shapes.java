package org.sonodrill.operation.recording;

import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.foxglove.Foxglove;

/** Our messages in the forms that Foxglove draws. */
final class Shapes {
    private static final double CONTOUR_SPACING_METRES = 0.003;
    private static final double BIT_METRES = 0.12;
    private static final int POINT_BYTES = 3 * Float.BYTES;
    private static final Foxglove.Color BONE = colour(0.85, 0.82, 0.72);
    private static final Foxglove.Color PLAN = colour(0.2, 0.75, 0.45);
    private static final Foxglove.Color DRILL = colour(0.3, 0.55, 1);
    private static final Foxglove.Color FOUND = colour(1, 0.65, 0.1);
    private static final Foxglove.Pose ORIGIN = Foxglove.Pose.newBuilder()
            .setPosition(Foxglove.Vector3.getDefaultInstance())
            .setOrientation(Foxglove.Quaternion.newBuilder().setW(1))
            .build();

    private Shapes() {}

    static Timestamp time(long nanos) {
        return Timestamp.newBuilder()
                .setSeconds(nanos / 1_000_000_000)
                .setNanos((int) (nanos % 1_000_000_000))
                .build();
    }

    static Foxglove.FrameTransform inTracker(String frame, RigidTransform pose, long nanos) {
        return Foxglove.FrameTransform.newBuilder()
                .setTimestamp(time(nanos))
                .setParentFrameId("tracker")
                .setChildFrameId(frame)
                .setTranslation(Foxglove.Vector3.newBuilder()
                        .setX(pose.getTranslationM().getX())
                        .setY(pose.getTranslationM().getY())
                        .setZ(pose.getTranslationM().getZ()))
                .setRotation(Foxglove.Quaternion.newBuilder()
                        .setW(pose.getQw())
                        .setX(pose.getQx())
                        .setY(pose.getQy())
                        .setZ(pose.getQz()))
                .build();
    }

    static Foxglove.RawImage middleSlice(SegmentationEvent event, long nanos) {
        UltrasoundVolume volume = event.getVolume();
        int size = volume.getWidth() * volume.getDepth();
        int start = event.getElevationsCount() / 2 * size;
        return Foxglove.RawImage.newBuilder()
                .setTimestamp(time(nanos))
                .setFrameId("probe")
                .setWidth(volume.getWidth())
                .setHeight(volume.getDepth())
                .setEncoding("mono8")
                .setStep(volume.getWidth())
                .setData(event.getPixels().substring(start, start + size))
                .build();
    }

    static Foxglove.ImageAnnotations boneInMiddleSlice(SegmentationEvent event, long nanos) {
        Vec3 origin = Messages.vec(event.getVolume().getOriginM());
        Vec3 step = Messages.vec(event.getVolume().getSpacingM());
        int elevation = event.getElevations(event.getElevationsCount() / 2);
        Foxglove.PointsAnnotation.Builder dots = Foxglove.PointsAnnotation.newBuilder()
                .setTimestamp(time(nanos))
                .setType(Foxglove.PointsAnnotation.Type.POINTS)
                .setOutlineColor(FOUND)
                .setFillColor(FOUND)
                .setThickness(1);
        for (Vec3 point : points(event.getSurface())) {
            Vec3 offset = point.minus(origin);
            if (Math.round(offset.y() / step.y()) == elevation) {
                // Foxglove counts from the corner of the first pixel.
                dots.addPointsBuilder().setX(offset.x() / step.x() + 0.5).setY(offset.z() / step.z() + 0.5);
            }
        }
        return Foxglove.ImageAnnotations.newBuilder().addPoints(dots).build();
    }

    static Foxglove.PointCloud cloud(BoneSurface surface, long nanos) {
        ByteBuffer data =
                ByteBuffer.allocate(Float.BYTES * surface.getPointsMCount()).order(ByteOrder.LITTLE_ENDIAN);
        surface.getPointsMList().forEach(data::putFloat);
        Foxglove.PointCloud.Builder cloud = Foxglove.PointCloud.newBuilder()
                .setTimestamp(time(nanos))
                .setFrameId("probe")
                .setPose(ORIGIN)
                .setPointStride(POINT_BYTES)
                .setData(ByteString.copyFrom(data.flip()));
        for (String axis : List.of("x", "y", "z")) {
            int offset = Float.BYTES * cloud.getFieldsCount();
            cloud.addFieldsBuilder()
                    .setName(axis)
                    .setOffset(offset)
                    .setType(Foxglove.PackedElementField.NumericType.FLOAT32);
        }
        return cloud.build();
    }

    static List<Vec3> points(BoneSurface surface) {
        List<Vec3> points = new ArrayList<>();
        for (int n = 0; n + 2 < surface.getPointsMCount(); n += 3) {
            points.add(new Vec3(surface.getPointsM(n), surface.getPointsM(n + 1), surface.getPointsM(n + 2)));
        }
        return points;
    }

    /** The vertebra, the planned axis and the bit, each fixed in the frame that carries it. */
    static Foxglove.SceneUpdate scene(RegistrationSetup setup, long nanos) {
        List<Vec3> axis = List.of(Vec3.X.times(-setup.getScrewLengthM()), Vec3.ZERO);
        List<Vec3> bit = List.of(Vec3.X.times(-BIT_METRES), Vec3.ZERO);
        return Foxglove.SceneUpdate.newBuilder()
                .addEntities(lines("vertebra", "screw", contours(setup), 0.0002, BONE, nanos))
                .addEntities(lines("plan", "screw", axis, 0.0008, PLAN, nanos))
                .addEntities(lines("bit", "drill", bit, 0.002, DRILL, nanos))
                .build();
    }

    /** Returns the ends of the voxels' edges that bound the target vertebra, in every few slices of the CT. */
    private static List<Vec3> contours(RegistrationSetup setup) {
        Grid grid = Messages.grid(setup.getLabelGrid());
        Pose<Frame.Screw, Frame.Patient> screwFromPatient = Messages.<Frame.Patient, Frame.Screw>pose(
                        setup.getPatientFromScrew())
                .inverse();
        int stride = (int) Math.max(1, CONTOUR_SPACING_METRES / grid.stepK().norm());
        List<Vec3> ends = new ArrayList<>();
        for (int k = 0; k < grid.nk(); k += stride) {
            for (int j = 0; j <= grid.nj(); j++) {
                for (int i = 0; i <= grid.ni(); i++) {
                    boolean inside = isTarget(setup, grid, i, j, k);
                    if (inside != isTarget(setup, grid, i - 1, j, k)) {
                        ends.addAll(List.of(grid.pointAt(i - 0.5, j - 0.5, k), grid.pointAt(i - 0.5, j + 0.5, k)));
                    }
                    if (inside != isTarget(setup, grid, i, j - 1, k)) {
                        ends.addAll(List.of(grid.pointAt(i - 0.5, j - 0.5, k), grid.pointAt(i + 0.5, j - 0.5, k)));
                    }
                }
            }
        }
        return ends.stream().map(screwFromPatient::apply).toList();
    }

    private static boolean isTarget(RegistrationSetup setup, Grid grid, int i, int j, int k) {
        return i >= 0
                && j >= 0
                && i < grid.ni()
                && j < grid.nj()
                && Byte.toUnsignedInt(setup.getLabels().byteAt(grid.offset(i, j, k))) == setup.getTargetLabel();
    }

    private static Foxglove.SceneEntity lines(
            String id, String frame, List<Vec3> ends, double thicknessMetres, Foxglove.Color colour, long nanos) {
        Foxglove.LinePrimitive.Builder lines = Foxglove.LinePrimitive.newBuilder()
                .setType(Foxglove.LinePrimitive.Type.LINE_LIST)
                .setPose(ORIGIN)
                .setThickness(thicknessMetres)
                .setColor(colour);
        ends.forEach(end -> lines.addPointsBuilder().setX(end.x()).setY(end.y()).setZ(end.z()));
        return Foxglove.SceneEntity.newBuilder()
                .setTimestamp(time(nanos))
                .setId(id)
                .setFrameId(frame)
                .setFrameLocked(true)
                .addLines(lines)
                .build();
    }

    private static Foxglove.Color colour(double red, double green, double blue) {
        return Foxglove.Color.newBuilder()
                .setR(red)
                .setG(green)
                .setB(blue)
                .setA(1)
                .build();
    }
}
