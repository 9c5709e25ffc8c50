package org.sonodrill.tracking;

import java.util.Map;
import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;

/** Follows one tool's marker through the tracker's messages, and knows the ways in which they say that it is lost. */
final class TrackedTool<T extends Frame> {
    private final DeviceName name;
    private final Pose<Frame.Marker, T> markerFromTool;
    private final PoseHistory history = new PoseHistory();

    /** If so, a list of tools without it says that it is out of view. */
    private boolean comesInLists;

    private boolean badlyTimed;

    TrackedTool(DeviceName name, Pose<Frame.Marker, T> markerFromTool) {
        this.name = name;
        this.markerFromTool = markerFromTool;
    }

    /** Returns whether the message was about this tool. */
    boolean accept(IgtlMessage message, long nowNanos) {
        if (message instanceof TrackingData list) {
            return acceptList(list, nowNanos);
        }
        if (!name.matches(message.deviceName())) {
            return false;
        }
        if (message instanceof Transform transform) {
            add(message, "TransformStatus", transform.matrix().rigid(), nowNanos);
        } else if (message instanceof Position position) {
            add(message, "TransformStatus", position.rigid(), nowNanos);
        } else {
            return false;
        }
        comesInLists = false;
        return true;
    }

    private boolean acceptList(TrackingData list, long nowNanos) {
        Optional<TrackingData.Tool> tool =
                list.tools().stream().filter(t -> name.matches(t.name())).findFirst();
        comesInLists |= tool.isPresent();
        if (comesInLists) {
            add(list, name.full() + "Status", tool.flatMap(t -> t.matrix().rigid()), nowNanos);
        }
        return comesInLists;
    }

    private void add(
            IgtlMessage message, String statusKey, Optional<Pose<Frame.Tracker, Frame.Marker>> pose, long nowNanos) {
        badlyTimed = !Timestamps.isPlausible(message.timestampNanos(), nowNanos);
        if (badlyTimed) {
            return;
        }
        // Most trackers send no status at all, so its absence cannot count against a pose.
        Map<String, String> metadata = message.envelope().metadata();
        boolean seen = metadata.getOrDefault(statusKey, "OK").equals("OK")
                && metadata.getOrDefault("TransformValid", "1").equals("1");
        history.add(message.timestampNanos(), pose.filter(p -> seen && !isIdentity(p)));
    }

    /** PlusServer's stand-in for a pose that it does not have. No real marker sits inside the camera. */
    private static boolean isIdentity(Pose<?, ?> pose) {
        return pose.origin().norm() == 0 && pose.rotation().log().norm() == 0;
    }

    /** Says whether the last pose had no timestamp, or one from the future. */
    boolean isBadlyTimed() {
        return badlyTimed;
    }

    boolean reaches(long nanos) {
        return history.reaches(nanos);
    }

    /** The marker is interpolated and the tool follows, so that the tool stays rigid with it. */
    Optional<Pose<Frame.Tracker, T>> at(long nanos) {
        return history.at(nanos).map(trackerFromMarker -> trackerFromMarker.times(markerFromTool));
    }
}
