package org.sonodrill.study.rig;

import java.net.InetSocketAddress;
import org.sonodrill.geometry.Frame;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.simulator.bench.Mounting;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.rig.RigArm}
 */
@Deprecated
public record RigArm<T extends Frame>(String marker, InetSocketAddress listen, String peer, Mounting<T> mounting) {
    static <T extends Frame> RigArm<T> of(org.sonodrill.operation.rig.RigArm<T> current) {
        ToolMounting<T> given = current.mounting();
        return new RigArm<>(
                current.marker(),
                current.listen(),
                current.peer(),
                new Mounting<>(given.trackerFromBase(), given.flangeFromTool(), given.markerFromTool()));
    }

    org.sonodrill.operation.rig.RigArm<T> current() {
        return new org.sonodrill.operation.rig.RigArm<>(
                marker,
                listen,
                peer,
                new ToolMounting<>(mounting.trackerFromBase(), mounting.flangeFromTool(), mounting.markerFromTool()));
    }
}
