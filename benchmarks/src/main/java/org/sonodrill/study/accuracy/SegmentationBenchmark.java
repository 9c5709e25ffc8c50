package org.sonodrill.study.accuracy;

import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sonodrill.benchmarks.Figures;
import org.sonodrill.imaging.Grid;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.DepthGate;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.segmentation.Slices;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.study.training.BoneBand;
import org.sonodrill.v1.TrackedVolume;

/**
 * Times our segmentation of a volume, and another network on all its slices, in the same ONNX Runtime. Both are scored
 * on the slices that we read. The arguments after the first are the number of patients, and that network's file, if any.
 */
final class SegmentationBenchmark {
    private static final int WARM_UP_VOLUMES = 30;
    private static final int TIMED_VOLUMES = 10;
    private static final int TRACKED_VOLUMES = 30;

    private SegmentationBenchmark() {}

    public static void main(String[] args) throws IOException {
        try (BoneDetector ours = Detectors.standard();
                BoneDetector peer = args.length > 2 ? Detectors.onnx(Path.of(args[2])) : null) {
            var core = new SegmentationCore(ours);
            var ourScore = new SegmentationScore(ours);
            SegmentationScore peerScore = peer == null ? null : new SegmentationScore(peer);
            List<Double> ourSeconds = new ArrayList<>();
            List<Double> trackingSeconds = new ArrayList<>();
            Map<String, Object> figures = new HashMap<>();
            for (int patient = 0; patient < Integer.parseInt(args[1]); patient++) {
                Examination examination = Patients.examine(Patients.plan(patient), patient);
                Scanner scanner = examination.scanner();
                Shot shot = examination.breath().get(0);
                byte[] voxels = scanner.render(shot.patientFromProbe(), patient);
                TrackedVolume.Builder whole = shot.volume().toBuilder();
                whole.getVolumeBuilder().setVoxels(UnsafeByteOperations.unsafeWrap(voxels));
                TrackedVolume volume = whole.build();
                for (int n = patient == 0 ? -WARM_UP_VOLUMES : 0; n < TIMED_VOLUMES; n++) {
                    double start = Figures.cpuSeconds();
                    core.segment(volume);
                    if (n >= 0) {
                        ourSeconds.add(Figures.cpuSeconds() - start);
                    }
                }
                trackingSeconds.addAll(track(core, Patients.breathe(examination, patient, TRACKED_VOLUMES)));
                if (peer != null && patient == 0) {
                    // Its time does not depend on the image, and one volume takes many seconds.
                    figures.put("peer_seconds", timeEverySlice(peer, scanner.grid(), voxels));
                }
                var truth = new SegmentationScore.Truth(
                        scanner.grid(),
                        BoneBand.centres(scanner, shot.patientFromProbe()),
                        scanner.boneDepths(shot.patientFromProbe()));
                ourScore.add(volume, truth);
                if (peerScore != null) {
                    peerScore.add(volume, truth);
                }
            }
            figures.put("our_seconds", ourSeconds);
            figures.put("tracking_seconds", trackingSeconds);
            figures.put("our_score", ourScore.result());
            if (peerScore != null) {
                figures.put("peer_score", peerScore.result());
            }
            Figures.write(args[0], figures);
        }
    }

    /** Returns each frame's time, as the service reads a stream: the whole frames among them, and the gate's own work. */
    private static List<Double> track(SegmentationCore core, List<Shot> shots) {
        List<Double> seconds = new ArrayList<>();
        DepthGate gate = DepthGate.OPEN;
        for (Shot shot : shots) {
            TrackedVolume frame = shot.volume();
            double start = Figures.cpuSeconds();
            gate = gate.after(frame.getVolume(), core.segment(frame, gate.windowsFor(frame.getVolume())));
            seconds.add(Figures.cpuSeconds() - start);
        }
        return seconds;
    }

    private static double timeEverySlice(BoneDetector detector, Grid grid, byte[] voxels) {
        var slices = new Slices(
                grid.nj(),
                grid.ni(),
                grid.nk(),
                grid.stepI().norm(),
                grid.stepK().norm(),
                new byte[voxels.length]);
        for (int j = 0; j < grid.nj(); j++) {
            for (int k = 0; k < grid.nk(); k++) {
                System.arraycopy(voxels, grid.offset(0, j, k), slices.pixels(), slices.offset(j, k), grid.ni());
            }
        }
        float[] probabilities = new float[voxels.length];
        double start = Figures.cpuSeconds();
        detector.detect(slices, probabilities);
        return Figures.cpuSeconds() - start;
    }
}
