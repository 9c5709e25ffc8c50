package org.sonodrill.study.accuracy;

import com.google.protobuf.UnsafeByteOperations;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.messages.Messages;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ToolPoses;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** Scans one case with every artefact on, and draws the ways in which the probe is misplaced. */
final class Examination {
    private static final double MISPLACED_METRES = 0.003;
    private static final double MISPLACED_RADIANS = Math.toRadians(3);
    private static final double OFFSET_METRES = 0.010;
    private static final double OFFSET_RADIANS = Math.toRadians(10);

    private static final double BREATH_METRES = 0.002;
    private static final int FRAMES_A_BREATH = 4;
    private static final long FRAME_NANOS = 400_000_000;

    /** For a vertebra with no labelled neighbour at all. */
    private static final Vec3 USUAL_STEP_UP = Vec3.ofMillimetres(0, 0, 33);

    /** Arbitrary, so that the tracker's poses say nothing of where the patient lies. */
    private static final Pose<Tracker, Probe> TRACKER_FROM_PROBE =
            new Pose<>(Rotation.exp(new Vec3(0.4, -1.3, 0.9)), new Vec3(0.2, 0.1, -1.5));

    private final Case plan;
    private final int[] slices;
    private final SplittableRandom random;
    private final Scanner scanner;

    Examination(Case plan, IntFunction<int[]> slicesRead, SplittableRandom random) {
        this.plan = plan;
        this.random = random;
        scanner = new Scanner(
                plan.ct(),
                plan.labels(),
                planned(),
                plan.probe().windowStartMetres(),
                ScannerSettings.realistic(),
                random.nextLong());
        slices = slicesRead.apply(scanner.grid().nj());
    }

    Scanner scanner() {
        return scanner;
    }

    Pose<Patient, Probe> planned() {
        return plan.probe().patientFromProbe();
    }

    /** Returns the frames of one breath in, under a probe that is a little misplaced and still. */
    List<Shot> breath() {
        Pose<Patient, Probe> probe = misplaced(planned());
        List<Shot> shots = new ArrayList<>();
        for (int n = 0; n < FRAMES_A_BREATH; n++) {
            // The prone patient rises towards their back, which is −y.
            Vec3 shift = Vec3.Y.times(BREATH_METRES * n / (FRAMES_A_BREATH - 1));
            shots.add(shoot(new Pose<>(probe.rotation(), probe.origin().plus(shift)), n * FRAME_NANOS));
        }
        return shots;
    }

    /** Returns a pose that is 10 mm off in any direction, and turned by 10° about any axis through the probe's face. */
    Pose<Patient, Probe> offset(Pose<Patient, Probe> pose) {
        return pose.times(new Pose<Probe, Probe>(
                Rotation.exp(direction().times(OFFSET_RADIANS)), direction().times(OFFSET_METRES)));
    }

    /** Returns the planned pose, slid along the skin to the level above (1) or below (−1). */
    Pose<Patient, Probe> overNeighbour(int up) {
        Vec3 own = middle(0).orElseThrow();
        Vec3 step = middle(up)
                .map(next -> next.minus(own))
                .or(() -> middle(-up).map(own::minus))
                .orElse(USUAL_STEP_UP.times(up));
        Vec3 beam = planned().rotate(Vec3.Z);
        Vec3 face = planned().origin().plus(step);
        Vec3 inside = face.plus(
                beam.times(plan.screw().entry().minus(planned().origin()).dot(beam)));
        return misplaced(new Pose<>(
                planned().rotation(),
                Skin.of(plan.ct()).crossing(inside, beam.times(-1)).orElse(face)));
    }

    Shot shoot(Pose<Patient, Probe> probe, long acquiredNanos) {
        Grid grid = scanner.grid();
        var volume = TrackedVolume.newBuilder()
                .setStamp(FrameStamp.newBuilder().setAcquiredNs(acquiredNanos))
                .setTools(ToolPoses.newBuilder()
                        .setTrackerFromProbe(Messages.message(TRACKER_FROM_PROBE))
                        .setTrackerFromDrill(Messages.message(Pose.identity())))
                .setVolume(UltrasoundVolume.newBuilder()
                        .setWidth(grid.ni())
                        .setElevation(grid.nj())
                        .setDepth(grid.nk())
                        .setOriginM(Messages.message(grid.origin()))
                        .setSpacingM(
                                Messages.message(grid.stepI().plus(grid.stepJ()).plus(grid.stepK())))
                        .setVoxels(UnsafeByteOperations.unsafeWrap(scanner.render(probe, random.nextLong(), slices))));
        return new Shot(volume.build(), probe, plan.screw());
    }

    /** Returns the middle of the vertebra so many places above the target, if it is labelled. */
    private Optional<Vec3> middle(int up) {
        int wanted = plan.level().verseLabel() - up;
        return VoxelBox.around(plan.labels(), label -> label == wanted)
                .map(box -> plan.labels()
                        .grid()
                        .pointAt(
                                (box.i0() + box.i1()) / 2.0, (box.j0() + box.j1()) / 2.0, (box.k0() + box.k1()) / 2.0));
    }

    private Pose<Patient, Probe> misplaced(Pose<Patient, Probe> pose) {
        Vec3 turn = direction().times(MISPLACED_RADIANS * Math.cbrt(random.nextDouble()));
        Vec3 slide = direction().across(Vec3.Z).unit().times(MISPLACED_METRES * Math.sqrt(random.nextDouble()));
        return pose.times(new Pose<Probe, Probe>(Rotation.exp(turn), slide));
    }

    private Vec3 direction() {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
    }
}
