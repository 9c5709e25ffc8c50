package org.sonodrill.operation.rig;

import java.util.List;
import java.util.Objects;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Flange;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ToolMounting;

/** As much of an arm's and its tool's calibration as a rig file has so far. */
@API(status = API.Status.INTERNAL)
public record KnownMounting<T extends Frame>(
        @Nullable Pose<Tracker, Base> trackerFromBase,
        @Nullable Pose<Flange, Marker> flangeFromMarker,
        @Nullable Pose<Flange, T> flangeFromTool,
        @Nullable Pose<Marker, T> markerFromTool) {
    private static final double ROOM_MILLIMETRES = 10_000;
    private static final double TOOL_MILLIMETRES = 1000;

    static <T extends Frame> KnownMounting<T> of(String key, RigFile.Tool tool, Entries entries) {
        Pose<Tracker, Base> base =
                pose(key + ".tracker_from_base_mm", tool.trackerFromBaseMm(), ROOM_MILLIMETRES, entries);
        Pose<Flange, T> onFlange =
                pose(key + ".flange_from_tool_mm", tool.flangeFromToolMm(), TOOL_MILLIMETRES, entries);
        Pose<Marker, T> onMarker =
                pose(key + ".marker_from_tool_mm", tool.markerFromToolMm(), TOOL_MILLIMETRES, entries);
        Pose<Flange, Marker> marker =
                pose(key + ".flange_from_marker_mm", tool.flangeFromMarkerMm(), TOOL_MILLIMETRES, entries);
        if (marker != null && onFlange != null) {
            entries.fault(key, "has both flange_from_tool_mm and flange_from_marker_mm. Keep one.");
        } else if (onMarker != null && marker != null) {
            onFlange = marker.times(onMarker);
        } else if (onMarker != null && onFlange != null) {
            marker = onFlange.times(onMarker.inverse());
        }
        return new KnownMounting<>(base, marker, onFlange, onMarker);
    }

    private static <A extends Frame, B extends Frame> @Nullable Pose<A, B> pose(
            String key, @Nullable List<List<Double>> rows, double longestMillimetres, Entries entries) {
        return rows == null ? null : entries.pose(key, rows, longestMillimetres);
    }

    /** Notes each calibration that drilling needs and the file lacks, with the step that measures it. */
    void requireWhole(String key, Entries entries) {
        String arm = "is missing. Measure it with 'sonodrill bench arm " + key + "'.";
        if (trackerFromBase == null) {
            entries.fault(key + ".tracker_from_base_mm", arm);
        }
        if (flangeFromMarker == null && flangeFromTool == null) {
            entries.fault(key + ".flange_from_tool_mm", arm);
        }
        if (markerFromTool == null) {
            entries.fault(
                    key + ".marker_from_tool_mm",
                    "is missing. Measure it with 'sonodrill bench "
                            + (key.equals("drill") ? "pivot' and 'spin" : "probe") + "'.");
        }
    }

    /** The same for a probe in a passive holder. */
    void requireTool(Entries entries) {
        if (markerFromTool == null) {
            entries.fault(
                    "probe.marker_from_tool_mm",
                    "is missing. Calibrate the probe with Plus's fCal, and use 'sonodrill bench import probe'.");
        }
    }

    /** What is not known stands as the identity. */
    ToolMounting<T> orIdentity() {
        return new ToolMounting<>(
                Objects.requireNonNullElse(trackerFromBase, Pose.identity()),
                Objects.requireNonNullElse(flangeFromTool, Pose.identity()),
                Objects.requireNonNullElse(markerFromTool, Pose.identity()));
    }
}
