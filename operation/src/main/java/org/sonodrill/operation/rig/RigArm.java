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
    public RigArm(String marker, InetSocketAddress listen, String peer, ToolMounting<T> mounting) {
        this(marker, listen, peer, mounting, ArmOptions.DEFAULT);
    }

    static <T extends Frame> RigArm<T> of(String key, RigFile.Tool tool, KnownMounting<T> mounting, Entries entries) {
        return new RigArm<>(
                entries.name(key + ".marker", tool.marker()),
                entries.address(key + ".fri_listen", tool.friListen()),
                entries.host(key + ".fri_peer", tool.friPeer()),
                mounting.orIdentity(),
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
