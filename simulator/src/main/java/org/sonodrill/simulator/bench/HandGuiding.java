package org.sonodrill.simulator.bench;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A person who has lifted both tools off the patient, and guides the drill's tip to landmarks by hand. */
@API(status = INTERNAL)
public final class HandGuiding {
    private static final double LIFT_METRES = 0.1;
    private static final double PROBE_ASIDE_METRES = 0.12;
    private static final double TURN_RMS_RADIANS = Math.toRadians(10);
    private static final double TOUCH_RMS_METRES = 0.001;

    private record Touch(Vec3 landmark, CompletableFuture<Boolean> reached) {}

    private final HeldTool<Drill> drill;
    private final SplittableRandom random;
    private final Queue<Touch> wanted = new ConcurrentLinkedQueue<>();

    HandGuiding(HeldTool<Drill> drill, HeldTool<Probe> probe, Pose<Tracker, Patient> trackerFromPatient, long seed) {
        this.drill = drill;
        random = new SplittableRandom(~seed).split();
        Vec3 cranial = trackerFromPatient.rotate(Vec3.Z);
        if (!lift(drill, Vec3.X, Vec3.ZERO) || !lift(probe, Vec3.Z, cranial.times(PROBE_ASIDE_METRES))) {
            throw new BadInputException("the simulated arms cannot lift their tools off this case. Try another seed.");
        }
    }

    private <T extends Frame> boolean lift(HeldTool<T> tool, Vec3 axis, Vec3 asideInTracker) {
        Pose<Tracker, T> now = tool.trackerFromTool();
        return tool.guideTo(new Pose<>(
                now.rotation().times(Rotation.exp(Draws.gaussian(random, TURN_RMS_RADIANS))),
                now.apply(axis.times(-LIFT_METRES)).plus(asideInTracker.across(now.rotate(axis)))));
    }

    /** Has the tip put on a point of the CT at the next tick, and tells whether the arm reached it. Any thread may ask. */
    public CompletableFuture<Boolean> touch(Vec3 landmark) {
        var touch = new Touch(landmark, new CompletableFuture<>());
        wanted.add(touch);
        return touch.reached;
    }

    void act(Pose<Tracker, Patient> trackerFromPatient) {
        Touch touch = wanted.poll();
        if (touch != null) {
            Vec3 tip = trackerFromPatient.apply(touch.landmark.plus(Draws.gaussian(random, TOUCH_RMS_METRES)));
            touch.reached.complete(
                    drill.guideTo(new Pose<>(drill.trackerFromTool().rotation(), tip)));
        }
    }
}
