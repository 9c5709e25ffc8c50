package org.sonodrill.evaluation.run;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.TrackedVolume;

/**
 * Rendering, segmentation and registration for the runs of one case and seed. Runs meet the same images until a fault
 * tells them apart, or a world in which the drill shows or moves the bone: an exposure's view holds all of that. Each
 * image is segmented once, and the vertebra is found once for each history of images.
 */
final class PerceptionCache {
    private record Prepared(RegistrationSetup setup, RegistrationCore core) {}

    /** All of a frame that its fit depends on. */
    private record Shown(Object view, long acquiredNanos, RigidTransform trackerFromProbe) {}

    /** Registration after some frames, with the last one's fit, and what has followed in any run. */
    private static final class History {
        final RegistrationCore core;
        final Measurement fit;
        final Map<Shown, History> sequels = new HashMap<>();

        History(RegistrationCore core, Measurement fit) {
            this.core = core;
            this.fit = fit;
        }
    }

    private static volatile @Nullable Prepared lastPrepared;

    private final SegmentationCore segmentation;
    private final Map<Object, BoneSurface> surfaces = new HashMap<>();
    private final History beginning;

    PerceptionCache(BoneDetector detector, RegistrationSetup setup) {
        segmentation = new SegmentationCore(detector);
        beginning = new History(registrationFor(setup), Measurement.getDefaultInstance());
    }

    /** Preparing takes half a second, and depends on no seed. */
    private static RegistrationCore registrationFor(RegistrationSetup setup) {
        Prepared prepared = lastPrepared;
        if (prepared == null || !prepared.setup.equals(setup)) {
            prepared = new Prepared(setup, new RegistrationCore(setup));
            lastPrepared = prepared;
        }
        return prepared.core.startingAt(Messages.pose(setup.getPlannedPatientFromProbe()));
    }

    Run newRun() {
        return new Run();
    }

    /** What one run sees. */
    final class Run {
        /** By the time at which each image reached tracking-gateway, which no fault falsifies. */
        private final Map<Long, Object> views = new HashMap<>();

        private History history = beginning;
        private @Nullable Object lastView;
        private byte[] voxels = {};

        /**
         * Renders only what segmentation will read. For an image that it has seen, a plain volume stands in, whose
         * grey differs from the last ones' just when the image does: tracking-gateway looks for frozen images.
         */
        IgtlMessage.Image render(Exposure exposure, long arrivalNanos) {
            Object view = exposure.view();
            views.put(arrivalNanos, view);
            if (!view.equals(lastView)) {
                if (surfaces.containsKey(view)) {
                    voxels = new byte[exposure.voxelCount()];
                    Arrays.fill(voxels, (byte) (1 + views.size() % 255));
                } else {
                    voxels = exposure.voxels(segmentation.slicesRead(exposure.sliceCount()));
                }
                lastView = view;
            }
            return exposure.image(voxels);
        }

        BoneSurface segment(TrackedVolume volume) {
            return surfaces
                    .computeIfAbsent(viewAt(volume.getStamp().getReceivedNs()), view -> segmentation.segment(volume))
                    .toBuilder()
                    .setStamp(volume.getStamp())
                    .setTools(volume.getTools())
                    .build();
        }

        /** Returns the vertebra's fit, with this run's drill beside it. */
        Measurement measure(BoneSurface surface) {
            var shown = new Shown(
                    viewAt(surface.getStamp().getReceivedNs()),
                    surface.getStamp().getAcquiredNs(),
                    surface.getTools().getTrackerFromProbe());
            History before = history;
            history = before.sequels.computeIfAbsent(shown, unseen -> {
                RegistrationCore core = before.core.copy();
                return new History(core, core.measure(surface));
            });
            return RegistrationCore.withDrill(history.fit, surface);
        }

        /** Makes the next frame start with a search, as the service's call does. */
        void search() {
            RegistrationCore core = history.core.copy();
            core.forgetPose();
            history = new History(core, history.fit);
        }

        private Object viewAt(long arrivalNanos) {
            return Objects.requireNonNull(views.get(arrivalNanos));
        }
    }
}
