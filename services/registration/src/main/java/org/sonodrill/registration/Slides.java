package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/**
 * Gathers the frames of a 2D probe's sweep from the tracked probe alone, so that it does not matter who moves it. A pass
 * is a slow, straight slide across the plane, and a rest back where the probe began ends the sweep. Not thread-safe.
 */
final class Slides {
    /** The side of a patch whose speckle errs as one. Frames that lie closer add little. */
    static final double FRAME_GAP_METRES = Math.sqrt(EchoFit.PATCH_AREA);

    /** A frame with less bone is passed over. */
    static final int MIN_POINTS = 20;

    private static final double MIN_GAP_METRES = 0.75 * FRAME_GAP_METRES;
    private static final double MAX_METRES_PER_SECOND = 1.5 * RegistrationSetups.SLIDE_METRES_PER_SECOND;

    /** Within a pass the scan lines keep their direction, so that one model of the echoes serves it. */
    private static final double PASS_RADIANS = Math.toRadians(2.5);

    private static final double PASS_SIDEWAYS_METRES = 0.004;
    private static final double PASS_LENGTH_METRES = 0.060;
    private static final int MIN_PASS_FRAMES = 4;
    private static final int MIN_FRAMES = 25;
    private static final int MAX_FRAMES = 300;

    /** Longer than the probe stops at the end of a pass. */
    private static final int STILL_FRAMES = 6;

    private final List<List<DeformableFit.View>> passes = new ArrayList<>();
    private List<DeformableFit.View> pass = List.of();
    private DeformableFit.@Nullable View before;
    private @Nullable Rest rest;

    Slides copy() {
        var copy = new Slides();
        copy.passes.addAll(passes);
        copy.pass = pass;
        copy.before = before;
        copy.rest = rest;
        return copy;
    }

    int count() {
        return passes.size();
    }

    /** Takes a frame, and returns all passes if it ends the sweep. The last of them is then this frame alone. */
    Optional<List<List<DeformableFit.View>>> see(
            SurfacePoints shown, Pose<Tracker, Probe> probe, double seconds, Pose<Tracker, Probe> home) {
        rest = Rest.after(rest, probe);
        DeformableFit.View last = before;
        before = new DeformableFit.View(shown, probe, seconds, Vec3.ZERO);
        if (last == null || !(seconds > last.seconds()) || shown.count() < MIN_POINTS) {
            return Optional.empty();
        }
        int frames = pass.size() + passes.stream().mapToInt(List::size).sum();
        if (rest.frames() >= STILL_FRAMES
                && frames >= MIN_FRAMES
                && SweepViews.isAtHome(home.inverse().times(probe))) {
            endPass();
            passes.add(List.of(new DeformableFit.View(shown, rest.mean(), seconds, Vec3.ZERO)));
            return Optional.of(List.copyOf(passes));
        }
        Vec3 velocity = probe.inverse().apply(last.trackerFromProbe().origin()).times(-1 / (seconds - last.seconds()));
        if (frames < MAX_FRAMES && velocity.norm() < MAX_METRES_PER_SECOND) {
            add(new DeformableFit.View(shown, probe, seconds, velocity));
        }
        return Optional.empty();
    }

    private void add(DeformableFit.View frame) {
        if (!pass.isEmpty()) {
            Pose<Probe, Probe> moved = pass.get(0).trackerFromProbe().inverse().times(frame.trackerFromProbe());
            if (moved.rotation().log().norm() > PASS_RADIANS
                    || Math.abs(moved.origin().x()) > PASS_SIDEWAYS_METRES
                    || Math.abs(moved.origin().y()) > PASS_LENGTH_METRES) {
                endPass();
            }
        }
        Pose<Probe, Tracker> here = frame.trackerFromProbe().inverse();
        if (pass.stream()
                .allMatch(kept ->
                        Math.abs(here.apply(kept.trackerFromProbe().origin()).y()) > MIN_GAP_METRES)) {
            pass = Stream.concat(pass.stream(), Stream.of(frame)).toList();
        }
    }

    private void endPass() {
        if (pass.size() >= MIN_PASS_FRAMES) {
            passes.add(pass);
        }
        pass = List.of();
    }
}
