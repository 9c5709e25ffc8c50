package org.sonodrill.messages;

import org.apiguardian.api.API;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.v1.ScanFan;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;

/** A convex probe's scan lines in the API. */
@API(status = API.Status.INTERNAL)
public final class Fans {
    private Fans() {}

    /** Returns the set-up with a probe's fan, if it has one. */
    public static TrackingSetup withFanOf(ProbeKind probe, TrackingSetup setup) {
        if (!probe.lines().diverge()) {
            return setup;
        }
        return setup.toBuilder()
                .setFan(ScanFan.newBuilder()
                        .setFaceRadiusM(probe.lines().radiusMetres())
                        .setFaceArcM((ProbeSpec.DEFAULT.columns() - 1) * ProbeSpec.DEFAULT.voxelMetres()))
                .build();
    }

    /** Returns a frame with the set-up's fan, if that has one. */
    public static TrackedVolume stamped(TrackedVolume frame, TrackingSetup setup) {
        return setup.hasFan()
                ? frame.toBuilder()
                        .setVolume(frame.getVolume().toBuilder().setFan(setup.getFan()))
                        .build()
                : frame;
    }
}
