package org.sonodrill.study.run;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.TrackedVolume;

/**
 * Rendering and segmentation for the runs of one case and seed. The drill shows in no image and moves no probe, so
 * every controller meets the same images, and the surface of each is found once.
 */
final class Sight {
    private static final int[] NO_SLICES = {};

    private record Seen(Exposure exposure, BoneSurface surface) {}

    private final SegmentationCore segmentation;
    private final Map<Long, Exposure> rendered = new HashMap<>();
    private final Map<Long, Seen> seen = new HashMap<>();

    Sight(BoneDetector detector) {
        segmentation = new SegmentationCore(detector);
    }

    /** Renders only what segmentation will read, which is nothing if it knows this very view. */
    IgtlMessage.Image render(Exposure exposure) {
        Seen earlier = seen.get(exposure.acquiredNanos());
        if (earlier != null && earlier.exposure.isSameViewAs(exposure)) {
            return exposure.render(NO_SLICES);
        }
        seen.remove(exposure.acquiredNanos());
        rendered.put(exposure.acquiredNanos(), exposure);
        return exposure.render(segmentation.slicesRead(exposure.sliceCount()));
    }

    BoneSurface segment(TrackedVolume volume) {
        Seen view = seen.computeIfAbsent(
                volume.getStamp().getAcquiredNs(),
                nanos -> new Seen(Objects.requireNonNull(rendered.remove(nanos)), segmentation.segment(volume)));
        return view.surface.toBuilder()
                .setStamp(volume.getStamp())
                .setTools(volume.getTools())
                .build();
    }
}
