package org.sonodrill.operation.rig;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ToolMounting;

/** A rig whose calibrations are all different and none its own inverse. Nothing connects to its addresses. */
final class Rigs {
    static final ToolMounting<Frame.Drill> DRILL =
            new ToolMounting<>(pose(1, 400, -500, 1800), pose(2, 0, 30, 280), pose(3, 190, -60, 90));
    static final ToolMounting<Frame.Probe> PROBE =
            new ToolMounting<>(pose(4, -600, 70, 1700), pose(5, 10, 0, 150), pose(6, 40, 20, 75));

    private Rigs() {}

    static <A extends Frame, B extends Frame> Pose<A, B> pose(int turn, double x, double y, double z) {
        return new Pose<>(Rotation.exp(new Vec3(0.2 * turn, -0.5, 0.3)), Vec3.ofMillimetres(x, y, z));
    }

    static String text(ToolMounting<Frame.Drill> drill) {
        return RigFileWriter.text(
                Dialect.V1_15,
                FrameTiming.DEFAULT,
                InetSocketAddress.createUnresolved("scanner.test", 18944),
                InetSocketAddress.createUnresolved("::1", 18945),
                new RigArm<>("DrillToTracker", InetSocketAddress.createUnresolved("127.0.0.1", 1), "::1", drill),
                new RigArm<>("ProbeToTracker", InetSocketAddress.createUnresolved("127.0.0.1", 2), "::1", PROBE));
    }

    static Rig read(Path folder, String text) throws IOException {
        return Rig.read(Files.writeString(folder.resolve("rig.yaml"), text));
    }

    static Rig edited(Path folder, UnaryOperator<String> edit) throws IOException {
        return read(folder, edit.apply(text(DRILL)));
    }
}
