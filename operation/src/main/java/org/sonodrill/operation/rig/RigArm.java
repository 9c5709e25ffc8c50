package org.sonodrill.operation.rig;

import java.net.InetSocketAddress;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.hardware.ToolMounting;

/**
 * One arm of a rig, with its tool.
 *
 * @param marker the OpenIGTLink name of the tool's marker
 * @param listen where robot-gateway waits for the arm's FRI datagrams
 * @param peer the host of the arm's controller
 */
@API(status = API.Status.INTERNAL)
public record RigArm<T extends Frame>(
        String marker, InetSocketAddress listen, String peer, ToolMounting<T> mounting, ArmOptions options) {
    private static final double ROOM_MILLIMETRES = 10_000;
    private static final double TOOL_MILLIMETRES = 1000;

    public RigArm(String marker, InetSocketAddress listen, String peer, ToolMounting<T> mounting) {
        this(marker, listen, peer, mounting, ArmOptions.DEFAULT);
    }

    static <T extends Frame> RigArm<T> of(String key, RigFile.Tool tool, Entries entries) {
        return new RigArm<>(
                entries.name(key + ".marker", tool.marker()),
                entries.address(key + ".fri_listen", tool.friListen()),
                entries.host(key + ".fri_peer", tool.friPeer()),
                new ToolMounting<>(
                        entries.pose(key + ".tracker_from_base_mm", tool.trackerFromBaseMm(), ROOM_MILLIMETRES),
                        entries.pose(key + ".flange_from_tool_mm", tool.flangeFromToolMm(), TOOL_MILLIMETRES),
                        entries.pose(key + ".marker_from_tool_mm", tool.markerFromToolMm(), TOOL_MILLIMETRES)),
                ArmOptions.of(
                        key,
                        tool.model(),
                        tool.flangeOffsetMm(),
                        tool.stiffnessNmPerRad(),
                        tool.frictionNm(),
                        tool.ditherNm(),
                        tool.motorOutput(),
                        entries));
    }
}
