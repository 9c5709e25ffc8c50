package org.sonodrill.evaluation.run;

import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.DepthGate;
import org.sonodrill.segmentation.DepthWindow;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/**
 * Rendering, segmentation and registration for the runs of one case and seed. Runs meet the same images until a fault
 * tells them apart, or a world in which the drill shows or moves the bone: an exposure's view holds all of that. Each
 * image is segmented once, and the vertebra is found once for each history of images.
 */
final class PerceptionCache {
    private record Prepared(RegistrationSetup setup, RegistrationCore core) {}

    /** All of a frame that its fit depends on. */
    private record Shown(Object view, List<Float> points, long acquiredNanos, RigidTransform trackerFromProbe) {}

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
    /** For each view, what was found through each set of windows. */
    private final Map<Object, Map<List<DepthWindow>, BoneSurface>> surfaces = new HashMap<>();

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
        private final Map<Long, Exposure> exposures = new HashMap<>();

        private final Set<Object> rendered = new HashSet<>();

        /** Registration rejects these for the probe's motion, whatever they show. */
        private final Set<Object> unused = new HashSet<>();

        private History history = beginning;
        private DepthGate gate = DepthGate.OPEN;
        private List<DepthWindow> lastWindows = List.of();
        private @Nullable Object lastView;
        private byte[] voxels = {};

        /**
         * Renders only what segmentation will read. For an image that it has seen, a plain volume stands in, whose
         * grey differs from the last ones' just when the image does: tracking-gateway looks for frozen images.
         */
        IgtlMessage.Image render(Exposure exposure, long arrivalNanos) {
            Object view = exposure.view();
            exposures.put(arrivalNanos, exposure);
            if (!view.equals(lastView)) {
                if (exposure.isFromMovingProbe() && history.core.awaitsSweep()) {
                    unused.add(view);
                }
                if (surfaces.containsKey(view) || unused.contains(view)) {
                    voxels = new byte[exposure.voxelCount()];
                    Arrays.fill(voxels, (byte) (1 + exposures.size() % 255));
                    rendered.remove(view);
                } else {
                    voxels = exposure.voxels(segmentation.slicesRead(exposure.sliceCount()));
                    rendered.add(view);
                }
                lastView = view;
            }
            return exposure.image(voxels);
        }

        BoneSurface segment(TrackedVolume volume) {
            Exposure exposure = exposureAt(volume.getStamp().getReceivedNs());
            lastWindows = gate.windowsFor(volume.getVolume());
            BoneSurface surface = unused.contains(exposure.view())
                    ? BoneSurface.getDefaultInstance()
                    : surfaces.computeIfAbsent(exposure.view(), view -> new HashMap<>())
                            .computeIfAbsent(
                                    lastWindows,
                                    windows -> segmentation.segment(withItsVoxels(volume, exposure), windows));
            gate = gate.after(volume.getVolume(), surface);
            return surface.toBuilder()
                    .setStamp(volume.getStamp())
                    .setTools(volume.getTools())
                    .build();
        }

        /** Returns what a recording needs to repeat the last {@link #segment}. An unused frame has no slices. */
        SegmentationEvent lastEvent(TrackedVolume volume, BoneSurface surface) {
            Exposure exposure = exposureAt(volume.getStamp().getReceivedNs());
            SegmentationEvent.Builder event = SegmentationEvent.newBuilder()
                    .setVolume(volume.getVolume().toBuilder().clearVoxels())
                    .setDetector(surface.getDetector())
                    .setSurface(surface);
            if (unused.contains(exposure.view())) {
                return event.build();
            }
            UltrasoundVolume real = withItsVoxels(volume, exposure).getVolume();
            int width = real.getWidth();
            int[] elevations = segmentation.slicesRead(real.getElevation());
            ByteBuffer all = real.getVoxels().asReadOnlyByteBuffer().slice();
            ByteBuffer pixels = ByteBuffer.allocate(elevations.length * real.getDepth() * width);
            for (int elevation : elevations) {
                event.addElevations(elevation);
                for (int row = 0; row < real.getDepth(); row++) {
                    pixels.put(all.slice((row * real.getElevation() + elevation) * width, width));
                }
            }
            lastWindows.forEach(window -> event.addFirstRows(window.firstRow()).addEndRows(window.endRow()));
            return event.setPixels(UnsafeByteOperations.unsafeWrap(pixels.array()))
                    .build();
        }

        /** Renders every slice of a frame. */
        byte[] whole(TrackedVolume volume) {
            Exposure exposure = exposureAt(volume.getStamp().getReceivedNs());
            return exposure.voxels(IntStream.range(0, exposure.sliceCount()).toArray());
        }

        /** Returns the vertebra's fit, with this run's drill beside it. */
        Measurement measure(BoneSurface surface) {
            var shown = new Shown(
                    exposureAt(surface.getStamp().getReceivedNs()).view(),
                    surface.getPointsMList(),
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

        /** A run that has lost other frames than the last one needs an image again, to look through other windows. */
        private TrackedVolume withItsVoxels(TrackedVolume volume, Exposure exposure) {
            if (rendered.contains(exposure.view())) {
                return volume;
            }
            TrackedVolume.Builder real = volume.toBuilder();
            real.getVolumeBuilder()
                    .setVoxels(UnsafeByteOperations.unsafeWrap(
                            exposure.voxels(segmentation.slicesRead(exposure.sliceCount()))));
            return real.build();
        }

        private Exposure exposureAt(long arrivalNanos) {
            return Objects.requireNonNull(exposures.get(arrivalNanos));
        }
    }
}
