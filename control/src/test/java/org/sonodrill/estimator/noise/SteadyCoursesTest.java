package org.sonodrill.estimator.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/** Operations whose steady errors are far larger than their passing ones. */
class SteadyCoursesTest {
    private static final double PASSING_SIGMA = 0.00005;

    @Test
    void thePassingPeaksLeaveOutWhatEachOperationDrewOnce() {
        OperationNoise noise = PeakFit.of(courses(true)).orElseThrow();

        for (int row = 0; row < Gauge.ROWS; row++) {
            double passing = noise.passingDeviation().bound(row, 0.01);
            assertTrue(passing > 2 * PASSING_SIGMA && passing < 6 * PASSING_SIGMA, row + ": " + passing);
            assertTrue(noise.trueDeviation().bound(row, 0.01) > 3 * passing, "row " + row);
        }
    }

    @Test
    void onlyABiasThatStandsClearOfChanceIsSubtracted() {
        List<Double> bias = PeakFit.of(courses(true)).orElseThrow().biasMRad();

        assertEquals(0.001, bias.get(0), 0.0003);
        assertEquals(List.of(0.0, 0.0, 0.0, 0.0), bias.subList(1, 5));
    }

    @Test
    void aModelIsOfFormatThreeOnlyIfItHasSuchPeaks() {
        NoiseModel steady = NoiseModel.shipped().withOperation(PeakFit.of(courses(true)));
        NoiseModel exact = NoiseModel.shipped().withOperation(PeakFit.of(courses(false)));

        assertTrue(steady.toJson().contains("\"format_version\" : 3"));
        assertEquals(steady.operation(), NoiseModel.parse(steady.toJson()).operation());
        assertTrue(exact.toJson().contains("\"format_version\" : 2"));
    }

    private static List<Course> courses(boolean steadyErrors) {
        var random = new SplittableRandom(1);
        List<Course> courses = new ArrayList<>();
        for (int run = 0; run < 30; run++) {
            Vec3 shift = gaussian(random).times(0.0005).plus(Vec3.X.times(0.001));
            Vec3 slope = gaussian(random).across(Vec3.X).times(0.008);
            List<Course.Frame> frames = new ArrayList<>();
            for (int n = -100; n < 110; n++) {
                double depth = 0.0004 * n;
                var measured = new DrillState(gaussian(random).times(PASSING_SIGMA), 0, 0);
                var error = new DrillState(shift.plus(slope.times(depth)), slope.z(), slope.y());
                frames.add(new Course.Frame(depth, measured, measured, List.of(measured.minus(error))));
            }
            courses.add(new Course(0.1, 0.085, 0.002, frames, steadyErrors));
        }
        return courses;
    }

    private static Vec3 gaussian(SplittableRandom random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }
}
