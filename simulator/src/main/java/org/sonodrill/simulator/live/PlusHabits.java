package org.sonodrill.simulator.live;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.simulator.bench.OpticalTracker;

/**
 * Sends a scene's poses and images as PlusServer would: stamped on receipt by a clock that runs free, images in MFA,
 * and all poses of an instant in one TDATA, with a reference marker's among them. It keeps the first frames for its
 * first client. It has no thread, socket or clock, and any thread may call it.
 */
@API(status = API.Status.INTERNAL)
public final class PlusHabits {
    public static final String REFERENCE_NAME = "ReferenceToTracker";

    private static final long MS = 1_000_000;
    private static final double DRIFT = 30e-6;
    private static final double HOUR_NANOS = 3600e9;
    private static final long JITTER_NANOS = MS;

    /** Where the bench's table lies in the camera's frame. The reference is clamped to it, this far from the middle. */
    private static final Vec3 TABLE = new Vec3(0.12, -0.25, -1.8);

    private static final double CLAMP_METRES = 0.25;

    private record Due(long receiptNanos, IgtlMessage message) {}

    private final long stampLagNanos;
    private final double drift;
    private final double uptimeNanos;
    private final Pose<Frame.Tracker, Frame.Marker> trackerFromReference;

    // Two streams, so that no draw depends on the order in which two threads call.
    private final SplittableRandom poseDraws;
    private final SplittableRandom imageDraws;

    private final NavigableMap<Long, List<IgtlMessage.Transform>> poses = new TreeMap<>();
    private final Deque<Due> images = new ArrayDeque<>();
    private final Deque<IgtlMessage> others = new ArrayDeque<>();
    private final OldFrames oldPoses = new OldFrames();
    private final OldFrames oldImages = new OldFrames();
    private long firstNanos;
    private Pose<Frame.Tracker, Frame.Tracker> cameraFromTracker = Pose.identity();
    private Optional<Pose<Frame.Tracker, Frame.Marker>> reference;

    /** Draws the scanner's lag from 20 to 60 ms, the sign of the drift, and the hours that the server has been running. */
    public PlusHabits(long seed) {
        this(seed, OptionalLong.empty());
    }

    /** As the other constructor, with a given lag. */
    public PlusHabits(long seed, Duration stampLag) {
        this(seed, OptionalLong.of(stampLag.toNanos()));
    }

    private PlusHabits(long seed, OptionalLong givenLagNanos) {
        // Not the bench's stream, which has the same seed.
        var random = new SplittableRandom(seed ^ "PlusServer".hashCode()).split();
        stampLagNanos = givenLagNanos.orElse(random.nextLong(20, 61) * MS);
        drift = random.nextBoolean() ? DRIFT : -DRIFT;
        uptimeNanos = random.nextDouble(1, 4) * HOUR_NANOS;
        trackerFromReference = new Pose<>(
                Rotation.exp(direction(random).times(random.nextDouble(0.5, 3))),
                TABLE.plus(direction(random).times(CLAMP_METRES)));
        reference = Optional.of(trackerFromReference);
        poseDraws = random.split();
        imageDraws = random.split();
    }

    private static Vec3 direction(SplittableRandom random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
    }

    /** Returns the truth of a rig's {@code stamp_lag_ms}: an image's timestamp less that of a pose of the same instant. */
    public Duration stampLag() {
        return Duration.ofNanos(stampLagNanos);
    }

    /** Returns what takes the scene's poses to the reference marker's frame, which a rig then calls the tracker's. */
    public Pose<Frame.Tracker, Frame.Tracker> referenceFromScene() {
        Pose<Frame.Marker, Frame.Tracker> back = trackerFromReference.inverse();
        return new Pose<>(back.rotation(), back.origin());
    }

    /** Moves the camera, so that this pose multiplies all that it sees from the left. */
    public synchronized void bumpCamera(Pose<Frame.Tracker, Frame.Tracker> afterFromBefore) {
        cameraFromTracker = afterFromBefore.times(cameraFromTracker);
    }

    /** Shows the reference marker this far from its place; with no shift, back in it. */
    public synchronized void shiftReference(Vec3 metres) {
        reference = Optional.of(new Pose<>(
                trackerFromReference.rotation(), trackerFromReference.origin().plus(metres)));
    }

    public synchronized void hideReference() {
        reference = Optional.empty();
    }

    /**
     * Takes a message that is stamped with its acquisition. All TRANSFORMs of one instant must come between the same
     * two calls of {@link #deliver}. Other types than TRANSFORM and IMAGE are not PlusServer's, and pass unchanged.
     */
    public void accept(IgtlMessage message) {
        if (message instanceof IgtlMessage.Image image) {
            long receiptNanos = receiptOf(image);
            // Reordering takes milliseconds, for which the poses must not wait.
            var due = new Due(receiptNanos, Mfa.of(image, Envelope.of(image.deviceName(), stamp(receiptNanos))));
            synchronized (this) {
                images.add(due);
            }
        } else {
            acceptReading(message);
        }
    }

    private synchronized long receiptOf(IgtlMessage.Image image) {
        long latencyNanos = OpticalTracker.LATENCY_NANOS + stampLagNanos;
        return image.timestampNanos() + latencyNanos + imageDraws.nextLong(JITTER_NANOS);
    }

    private synchronized void acceptReading(IgtlMessage message) {
        if (message instanceof IgtlMessage.Transform pose) {
            poses.computeIfAbsent(pose.timestampNanos(), unused -> new ArrayList<>())
                    .add(pose);
        } else {
            others.add(message);
        }
    }

    /** The server read the date once, when it started. */
    private synchronized long stamp(long nanos) {
        firstNanos = firstNanos == 0 ? nanos : firstNanos;
        return nanos + Math.round(drift * (uptimeNanos + (double) (nanos - firstNanos)));
    }

    /** Hands over what the server has received by now. The consumers must not wait. */
    public synchronized void deliver(long nowNanos, Consumer<IgtlMessage> scanner, Consumer<IgtlMessage> tracker) {
        while (!others.isEmpty()) {
            tracker.accept(others.remove());
        }
        while (!poses.isEmpty() && poses.firstKey() + OpticalTracker.LATENCY_NANOS <= nowNanos) {
            Map.Entry<Long, List<IgtlMessage.Transform>> instant = poses.pollFirstEntry();
            long receiptNanos = instant.getKey() + OpticalTracker.LATENCY_NANOS + poseDraws.nextLong(JITTER_NANOS);
            IgtlMessage list = trackingData(instant.getValue(), stamp(receiptNanos));
            oldPoses.offer(list);
            tracker.accept(list);
        }
        while (!images.isEmpty() && images.element().receiptNanos <= nowNanos) {
            IgtlMessage image = images.remove().message;
            oldImages.offer(image);
            scanner.accept(image);
        }
    }

    private IgtlMessage trackingData(List<IgtlMessage.Transform> transforms, long stampNanos) {
        Map<String, Pose<Frame.Tracker, Frame.Marker>> seen = new TreeMap<>();
        for (IgtlMessage.Transform transform : transforms) {
            transform
                    .matrix()
                    .<Frame.Tracker, Frame.Marker>rigid()
                    .ifPresent(pose -> seen.put(transform.deviceName(), pose));
        }
        reference.ifPresent(pose -> seen.put(REFERENCE_NAME, pose.times(OpticalTracker.noise(poseDraws))));
        Envelope envelope = Envelope.of("Camera", stampNanos);
        List<IgtlMessage.TrackingData.Tool> tools = new ArrayList<>();
        for (Map.Entry<String, Pose<Frame.Tracker, Frame.Marker>> tool : seen.entrySet()) {
            tools.add(IgtlMessage.TrackingData.Tool.of(tool.getKey(), cameraFromTracker.times(tool.getValue())));
            envelope = envelope.with(tool.getKey() + "Status", "OK");
        }
        return new IgtlMessage.TrackingData(envelope, tools);
    }

    /** Says whether an image is worth making although no client is there. */
    public synchronized boolean keepsImages() {
        return oldImages.hasRoom();
    }

    /** Returns what a new client of the scanner's server is sent first: old frames the first time, and later nothing. */
    public synchronized List<IgtlMessage> scannerGreeting() {
        return oldImages.take();
    }

    /** As {@link #scannerGreeting}, for the tracker's server. */
    public synchronized List<IgtlMessage> trackerGreeting() {
        return oldPoses.take();
    }
}
