package org.sonodrill.study.calibration;

import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;

/**
 * How well a model bounds the measurement errors of a log. The bound is the bias set, widened on each of its ten faces
 * by the sub-Gaussian margin for a tenth of the risk.
 *
 * @param halfWidths of the bound about the bias set's centre, in metres and radians; of the wider group on each axis
 */
public record NoiseCheck(int samples, int contained, List<Double> halfWidths) {
    public static final double RISK = 0.01;

    private static final int AXES = 5;

    /** √(2 ln(1/δ)) for δ = risk / 10 */
    private static final double SIGMAS = Math.sqrt(2 * Math.log(2 * AXES / RISK));

    public NoiseCheck {
        halfWidths = List.copyOf(halfWidths);
    }

    /** Where the log does not say which samples lie inside bone, each must meet the bounds of both groups. */
    public static NoiseCheck of(NoiseModel model, ErrorLog log) {
        int contained = 0;
        for (List<Sample> run : log.runs()) {
            for (Sample sample : run) {
                boolean holds = log.knowsBone()
                        ? contains(sample.insideBone() ? model.inside() : model.outside(), sample)
                        : contains(model.inside(), sample) && contains(model.outside(), sample);
                contained += holds ? 1 : 0;
            }
        }
        return new NoiseCheck(
                log.sampleCount(),
                contained,
                IntStream.range(0, AXES)
                        .mapToObj(axis -> Math.max(halfWidth(model.outside(), axis), halfWidth(model.inside(), axis)))
                        .toList());
    }

    public double containment() {
        return (double) contained / samples;
    }

    public boolean passes() {
        return containment() >= 1 - RISK;
    }

    private static boolean contains(NoiseGroup group, Sample sample) {
        double[] measured = sample.measured().toArray();
        double[] truth = sample.truth().toArray();
        double[] centre = group.bias().centre();
        return IntStream.range(0, AXES)
                .allMatch(axis -> Math.abs(measured[axis] - truth[axis] - centre[axis]) <= halfWidth(group, axis));
    }

    private static double halfWidth(NoiseGroup group, int axis) {
        double[] direction = new double[AXES];
        direction[axis] = 1;
        return group.bias().halfWidth()[axis] + SIGMAS * group.sigmaAlong(direction);
    }
}
