package org.sonodrill.operation.rig;

import java.net.InetSocketAddress;
import java.util.Locale;
import org.apiguardian.api.API;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DeviceNames;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ProbeKind;

/** Writes the rig file of devices that send under the usual names. */
@API(status = API.Status.INTERNAL)
public final class RigFileWriter {
    private RigFileWriter() {}

    /** Returns the file's text, in YAML. */
    public static String text(
            Dialect dialect,
            FrameTiming timing,
            InetSocketAddress scanner,
            InetSocketAddress tracker,
            RigArm<?> drill,
            RigArm<?> probe) {
        return String.format(
                        Locale.ROOT,
                        """
            format_version: %d
            fri: "%s"
            link_radius_mm: 0  # these arms cannot collide; a real LBR needs about 70

            scanner:
              address: "%s"
              image: %s
              rate_hz: %.2f
              latency_ms: %d  # from a volume's acquisition to its arrival
              beam_lateral_sigma_mm: 0.5
              beam_elevation_sigma_mm: 0.8

            tracker:
              address: "%s"

            force_sensor:
              force: %s
              torque: %s
            """,
                        RigFile.FORMAT_VERSION,
                        Rig.DIALECTS.get(dialect),
                        address(scanner),
                        DeviceNames.IMAGE,
                        1e9 / (double) timing.period().toNanos(),
                        timing.latency().toMillis() - Rig.SERVICES_MILLIS,
                        address(tracker),
                        DeviceNames.FORCE,
                        DeviceNames.TORQUE)
                + arm("drill", drill)
                + arm("probe", probe);
    }

    /** Returns such a text for another probe than the matrix one, with its beam's width at the bone. */
    public static String withProbe(String text, ProbeKind probe, double beamLateralSigmaMetres) {
        return probe == ProbeKind.MATRIX_3D
                ? text
                : text.replaceFirst(
                        "beam_lateral_sigma_mm: .*",
                        String.format(
                                Locale.ROOT,
                                "probe: %s\n  beam_lateral_sigma_mm: %.2f",
                                probe,
                                1000 * beamLateralSigmaMetres));
    }

    private static String arm(String key, RigArm<?> arm) {
        return "\n" + key + ":\n  marker: " + arm.marker()
                + "\n  fri_listen: \"" + address(arm.listen()) + "\"  # on robot-gateway's computer"
                + "\n  fri_peer: \"" + host(arm.peer()) + "\"  # the arm's controller\n"
                + matrix("tracker_from_base_mm", arm.mounting().trackerFromBase())
                + matrix("flange_from_tool_mm", arm.mounting().flangeFromTool())
                + matrix("marker_from_tool_mm", arm.mounting().markerFromTool());
    }

    private static String matrix(String key, Pose<?, ?> pose) {
        var text = new StringBuilder("  " + key + ":\n");
        for (Vec3 axis : new Vec3[] {Vec3.X, Vec3.Y, Vec3.Z}) {
            Vec3 row = pose.rotation().inverse().apply(axis);
            text.append(String.format(
                    Locale.ROOT,
                    "    - [%9.6f, %9.6f, %9.6f, %9.3f]\n",
                    row.x(),
                    row.y(),
                    row.z(),
                    1000 * pose.origin().dot(axis)));
        }
        return text.toString().replaceAll("-(0\\.0+[,\\]])", " $1") + "    - [0, 0, 0, 1]\n";
    }

    private static String address(InetSocketAddress address) {
        return host(address.getHostString()) + ":" + address.getPort();
    }

    private static String host(String host) {
        return host.contains(":") ? "[" + host + "]" : host;
    }
}
