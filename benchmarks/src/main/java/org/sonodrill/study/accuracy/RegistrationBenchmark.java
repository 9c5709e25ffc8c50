package org.sonodrill.study.accuracy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.benchmarks.Figures;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.messages.Messages;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;

/**
 * Follows breathing patients, and writes out what a peer needs to do the same. Its second argument is the number of
 * patients. Lengths are in metres, and points in the patient's frame but for those of a frame.
 */
final class RegistrationBenchmark {
    private static final int FRAMES = 40;

    /** For each patient, since a new one takes branches that send compiled code back to the compiler. */
    private static final int WARM_UP_PASSES = 16;

    private static final double PEDICLE_METRES = 0.020;

    private static final double TARGET_SPACING_METRES = 0.0007;
    private static final double TARGET_REACH_METRES = 0.055;

    /** A pose is its three axes and its origin. Ours is absent if the frame was rejected. */
    record Frame(
            List<Float> points, List<Vec3> truth, @Nullable List<Vec3> ours, double seconds) {}

    record Sequence(List<Vec3> targetPoints, List<Vec3> targetNormals, Vec3 pedicle, List<Frame> frames) {}

    private RegistrationBenchmark() {}

    public static void main(String[] args) throws IOException {
        List<Sequence> sequences = new ArrayList<>();
        try (BoneDetector detector = Detectors.standard()) {
            for (int patient = 0; patient < Integer.parseInt(args[1]); patient++) {
                Case plan = Patients.plan(patient);
                var sequence = new Sequence(
                        new ArrayList<>(),
                        new ArrayList<>(),
                        plan.screw().pointAt(PEDICLE_METRES),
                        follow(plan, patient, new SegmentationCore(detector)));
                addTarget(plan, sequence);
                sequences.add(sequence);
            }
        }
        Figures.write(args[0], sequences);
    }

    private static List<Frame> follow(Case plan, int patient, SegmentationCore segmentation) {
        Examination examination = Patients.examine(plan, patient);
        List<Pose<Patient, Probe>> truths = new ArrayList<>();
        List<BoneSurface> surfaces = new ArrayList<>();
        for (Shot shot : Patients.breathe(examination, patient, FRAMES)) {
            truths.add(shot.patientFromProbe());
            surfaces.add(segmentation.segment(shot.volume()));
        }
        var prepared = new RegistrationCore(RegistrationSetups.of(
                plan.ct(), plan.labels(), plan.level().verseLabel(), plan.screw(), examination.planned()));
        List<Frame> frames = new ArrayList<>();
        for (int pass = -WARM_UP_PASSES; pass <= 0; pass++) {
            frames.clear();
            RegistrationCore core = prepared.startingAt(examination.planned());
            for (int n = 0; n < FRAMES; n++) {
                double start = Figures.cpuSeconds();
                Measurement fit = core.measure(surfaces.get(n));
                double seconds = Figures.cpuSeconds() - start;
                List<Vec3> ours = fit.hasAccepted()
                        ? columns(Messages.pose(fit.getAccepted().getPatientFromProbe()))
                        : null;
                frames.add(new Frame(surfaces.get(n).getPointsMList(), columns(truths.get(n)), ours, seconds));
            }
        }
        return frames;
    }

    /** Samples the bone's surface where it faces the probe, so that a peer is not drawn to a lamina's far side. */
    private static void addTarget(Case plan, Sequence sequence) {
        Vec3 reach = new Vec3(1, 1, 1).times(TARGET_REACH_METRES);
        Vec3 entry = plan.screw().entry();
        DistanceField bone = DistanceField.of(
                plan.labels(), label -> label > 0, entry.minus(reach), entry.plus(reach), TARGET_SPACING_METRES);
        Vec3 beam = plan.probe().patientFromProbe().rotate(Vec3.Z);
        Grid grid = bone.grid();
        for (int k = 1; k < grid.nk() - 1; k++) {
            for (int j = 1; j < grid.nj() - 1; j++) {
                for (int i = 1; i < grid.ni() - 1; i++) {
                    Vec3 node = grid.pointAt(i, j, k);
                    double distance = bone.at(node);
                    Vec3 outward = Math.abs(distance) < TARGET_SPACING_METRES / 2 ? bone.gradientAt(node) : Vec3.ZERO;
                    if (outward.dot(beam) < 0) {
                        sequence.targetPoints.add(node.minus(outward.unit().times(distance)));
                        sequence.targetNormals.add(outward.unit());
                    }
                }
            }
        }
    }

    private static List<Vec3> columns(Pose<Patient, Probe> pose) {
        return List.of(pose.rotate(Vec3.X), pose.rotate(Vec3.Y), pose.rotate(Vec3.Z), pose.origin());
    }
}
