package org.sonodrill.study.run;

import java.util.HashMap;
import java.util.Map;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.TrackedVolume;

/**
 * Rendering, segmentation and registration for the runs of one case and seed. The drill shows in no image and moves no
 * probe, so every controller meets the same images, and the vertebra is found in each only once.
 */
final class Sight {
    private static final int[] NO_SLICES = {};

    private final SegmentationCore segmentation;
    private final RegistrationCore registration;

    // All by the time of acquisition.
    private final Map<Long, Exposure> exposures = new HashMap<>();
    private final Map<Long, BoneSurface> surfaces = new HashMap<>();
    private final Map<Long, Measurement> fits = new HashMap<>();

    Sight(BoneDetector detector, RegistrationSetup setup) {
        segmentation = new SegmentationCore(detector);
        registration = new RegistrationCore(setup);
    }

    /** Renders only what segmentation will read, which is nothing if it has seen this volume. */
    IgtlMessage.Image render(Exposure exposure) {
        requireSame(exposures
                .computeIfAbsent(exposure.acquiredNanos(), nanos -> exposure)
                .isSameViewAs(exposure));
        return exposure.render(
                surfaces.containsKey(exposure.acquiredNanos())
                        ? NO_SLICES
                        : segmentation.slicesRead(exposure.sliceCount()));
    }

    BoneSurface segment(TrackedVolume volume) {
        return surfaces
                .computeIfAbsent(volume.getStamp().getAcquiredNs(), nanos -> segmentation.segment(volume))
                .toBuilder()
                .setStamp(volume.getStamp())
                .setTools(volume.getTools())
                .build();
    }

    /** Returns the vertebra's fit, with this run's drill beside it. */
    Measurement measure(BoneSurface surface) {
        Measurement fit =
                fits.computeIfAbsent(surface.getStamp().getAcquiredNs(), nanos -> registration.measure(surface));
        requireSame(
                fit.getTools().getTrackerFromProbe().equals(surface.getTools().getTrackerFromProbe()));
        Measurement.Builder own = fit.toBuilder().setStamp(surface.getStamp()).setTools(surface.getTools());
        if (fit.hasAccepted()) {
            Pose<Frame.Tracker, Frame.Screw> trackerFromScrew =
                    Messages.pose(fit.getAccepted().getTrackerFromScrew());
            Pose<Frame.Tracker, Frame.Drill> trackerFromDrill =
                    Messages.pose(surface.getTools().getTrackerFromDrill());
            own.getAcceptedBuilder()
                    .setState(Messages.message(
                            DrillState.of(trackerFromScrew.inverse().times(trackerFromDrill))));
        }
        return own.build();
    }

    private static void requireSame(boolean isSame) {
        if (!isSame) {
            throw new IllegalStateException("the probe has moved differently in two runs, so they cannot share images");
        }
    }
}
