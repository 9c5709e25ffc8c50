package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.patient.Breathing;
import org.sonodrill.study.run.GeneratedCases;

/** The generated patients that the benchmarks scan. None had a part in training. */
final class Patients {
    private static final long FIRST_SEED = 9000;
    private static final long FRAME_NANOS = 100_000_000;

    private Patients() {}

    static Case plan(int number) {
        return GeneratedCases.any(FIRST_SEED + number);
    }

    static Examination examine(Case plan, int number) {
        return new Examination(
                plan, new SegmentationCore(Detectors.classical())::slicesRead, new SplittableRandom(number));
    }

    /** Returns the frames of a breathing patient, ten a second, under a probe that is a little misplaced and still. */
    static List<Shot> breathe(Examination examination, int number, int frames) {
        Pose<Patient, Probe> placed = examination.breath().get(0).patientFromProbe();
        Breathing breathing = Breathing.generated(BenchSettings.BREATHING_METRES, number);
        List<Shot> shots = new ArrayList<>();
        for (int n = 0; n < frames; n++) {
            Vec3 lift = Vec3.Y.times(breathing.liftMetres((double) (n * FRAME_NANOS) / 1e9));
            shots.add(examination.shoot(
                    new Pose<>(placed.rotation(), placed.origin().plus(lift)), n * FRAME_NANOS));
        }
        return shots;
    }
}
