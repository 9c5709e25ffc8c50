package org.sonodrill.study.accuracy;

import java.util.SplittableRandom;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.study.run.GeneratedCases;

/** The generated patients that the benchmarks scan. None had a part in training. */
final class Patients {
    private static final long FIRST_SEED = 9000;

    private Patients() {}

    static Case plan(int number) {
        return GeneratedCases.any(FIRST_SEED + number);
    }

    static Examination examine(Case plan, int number) {
        return new Examination(
                plan, new SegmentationCore(Detectors.classical())::slicesRead, new SplittableRandom(number));
    }
}
