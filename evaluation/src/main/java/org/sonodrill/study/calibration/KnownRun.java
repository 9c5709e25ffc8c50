package org.sonodrill.study.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.study.grading.TruePath;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.ProcedureStatus;

/** A controller's steps, beside the drill's true state at any instant. */
record KnownRun(List<ProcedureStatus> steps, LongFunction<DrillState> truth, double screwLengthMetres) {
    static final long SAMPLE_NANOS = 20_000_000;

    /** A real scanner keeps its beat only this well. It is far less than a missed frame. */
    static final long JITTER_NANOS = 20_000_000;

    static KnownRun of(Operation simulated) {
        ScrewAxis screw = simulated.plan().screw();
        return new KnownRun(simulated.steps(), new TruePath(screw, simulated.truth())::stateAt, screw.lengthMetres());
    }

    /** Returns the frames of a run under the corridor controller, which has subtracted the given bias. */
    List<Course.Frame> frames(long periodNanos, DrillState bias) {
        List<Course.Frame> frames = new ArrayList<>();
        for (int n = 0; n + 1 < steps.size(); n++) {
            ControlStep step = steps.get(n).getStep();
            long from = steps.get(n).getStamp().getAcquiredNs();
            long span = steps.get(n + 1).getStamp().getAcquiredNs() - from;
            if (span > periodNanos + JITTER_NANOS
                    || n < 2
                    || from - steps.get(n - 2).getStamp().getAcquiredNs() > 2 * span + JITTER_NANOS) {
                // The tube allows for missed frames apart.
                continue;
            }
            DrillState nominal = Messages.state(step.getNominal());
            Vec3 advance = Messages.state(steps.get(n + 1).getStep().getNominal())
                    .tip()
                    .minus(nominal.tip());
            List<DrillState> deviations = new ArrayList<>();
            for (long after = 0; after < span; after += SAMPLE_NANOS) {
                var moved = new DrillState(advance.times((double) after / (double) span), 0, 0);
                deviations.add(
                        truth.apply(from + after).minus(nominal).minus(moved).minus(bias));
            }
            frames.add(new Course.Frame(
                    nominal.tip().x() + screwLengthMetres,
                    Messages.state(step.getMeasurement()).minus(nominal).minus(bias),
                    Messages.state(step.getArmError()),
                    deviations));
        }
        return frames;
    }

    List<Sample> samples() {
        List<Sample> samples = new ArrayList<>();
        for (int n = 0; n < steps.size(); n++) {
            ProcedureStatus status = steps.get(n);
            ControlStep step = status.getStep();
            DrillState truly = truth.apply(status.getStamp().getAcquiredNs());
            boolean nextFollows = n + 1 < steps.size()
                    && steps.get(n + 1).getStamp().getSequence()
                            == status.getStamp().getSequence() + 1;
            samples.add(new Sample(
                    truly,
                    Messages.state(step.getMeasurement()),
                    nextFollows ? Messages.state(step.getInput()) : null,
                    truly.tip().x() >= -screwLengthMetres));
        }
        return samples;
    }
}
