package org.sonodrill.tracking;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.v1.TrackingSetup;

/** A setup, and markers that move and turn steadily, so that interpolation between any two poses is exact. */
final class Bench {
    static final long MS = 1_000_000;
    static final String IMAGE = "Image_Probe";
    static final String PROBE = "ProbeToTracker";
    static final String DRILL = "DrillToTracker";
    static final Pose<Frame.Marker, Frame.Probe> MARKER_FROM_PROBE =
            new Pose<>(Rotation.exp(new Vec3(1, 0.2, 0)), new Vec3(0.01, 0.02, 0.12));
    static final Pose<Frame.Marker, Frame.Drill> MARKER_FROM_DRILL =
            new Pose<>(Rotation.exp(new Vec3(0, -0.5, 2)), new Vec3(0.25, 0, -0.05));
    static final TrackingSetup SETUP = TrackingSetup.newBuilder()
            .setImageName(IMAGE)
            .setProbeMarkerName(PROBE)
            .setDrillMarkerName(DRILL)
            .setForceName("DrillForce")
            .setTorqueName("DrillTorque")
            .setMarkerFromProbe(Messages.message(MARKER_FROM_PROBE))
            .setMarkerFromDrill(Messages.message(MARKER_FROM_DRILL))
            .setFrameBudgetNs(150 * MS)
            .build();

    private Bench() {}

    static Pose<Frame.Tracker, Frame.Marker> marker(String name, long millis) {
        double t = (double) millis / (name.equals(PROBE) ? 1000 : -700);
        return new Pose<>(Rotation.exp(new Vec3(1, 2, -1).times(t)), new Vec3(0.1 * t, 0.3 - 0.05 * t, 1.5));
    }

    static Image image(long nanos) {
        return image(nanos, new Index(4, 3, 2), new byte[24]);
    }

    static Image image(long nanos, Index size, byte[] voxels) {
        return Image.ofUnsignedBytes(
                IMAGE,
                nanos,
                Vec3.ofMillimetres(-25, -15, 5),
                Vec3.ofMillimetres(0.3, 0, 0),
                Vec3.ofMillimetres(0, 0.4, 0),
                Vec3.ofMillimetres(0, 0, 0.5),
                size,
                voxels);
    }
}
