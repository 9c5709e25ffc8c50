package org.sonodrill.plugins;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A pose on its way to or from Python: its three axes, and then its origin in metres. */
@API(status = API.Status.INTERNAL)
public final class PoseJson {
    private PoseJson() {}

    public static JsonNode of(Pose<?, ?> pose) {
        return Json.tree(Stream.of(pose.rotate(Vec3.X), pose.rotate(Vec3.Y), pose.rotate(Vec3.Z), pose.origin())
                .map(column -> new double[] {column.x(), column.y(), column.z()})
                .toList());
    }

    public static <A extends Frame, B extends Frame> Pose<A, B> pose(JsonNode columns) {
        return new Pose<>(
                Rotation.ofAxes(vector(columns.path(0)), vector(columns.path(1)), vector(columns.path(2))),
                vector(columns.path(3)));
    }

    private static Vec3 vector(JsonNode column) {
        return new Vec3(
                column.path(0).asDouble(),
                column.path(1).asDouble(),
                column.path(2).asDouble());
    }
}
