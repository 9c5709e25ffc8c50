package org.sonodrill.registration;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;

/**
 * What the frames of a sliding 2D probe add to a joint fit: the scanner's lag behind the tracker, and how far the breath
 * had lifted the patient in each frame. Lifts that are close in time are alike, and passes that cross tie them together.
 */
final class SlideModel {
    /** A Gauss-Markov lift with this time lets 2 mm of breathing move as fast as it does. */
    private static final double BREATH_SECONDS = 2;

    private final List<DeformableFit.View> frames;
    private final int lag;

    /** The parameters stand from an offset on. With no frames there are none. */
    SlideModel(List<DeformableFit.View> frames, int offset) {
        this.frames = frames;
        lag = offset;
    }

    int size() {
        return frames.isEmpty() ? 0 : 1 + frames.size();
    }

    int liftOf(int frame) {
        return lag + 1 + frame;
    }

    void addPrior(DMatrixRMaj precision, double liftSigmaMetres, ErrorBudget budget) {
        DeformationModel.setSigma(precision, lag, budget.get(Size.TIME_SIGMA));
        DeformationModel.setSigma(precision, liftOf(0), liftSigmaMetres);
        for (int n = 1; n < frames.size(); n++) {
            // hₙ = ρ·hₙ₋₁ + w, with the variance σ²(1 − ρ²)
            double seconds =
                    Math.max(0.01, frames.get(n).seconds() - frames.get(n - 1).seconds());
            double rho = StrictMath.exp(-seconds / BREATH_SECONDS);
            double weight = 1 / (liftSigmaMetres * liftSigmaMetres * (1 - rho * rho));
            int at = liftOf(n);
            precision.add(at, at, weight);
            precision.add(at - 1, at - 1, weight * rho * rho);
            precision.add(at, at - 1, -weight * rho);
            precision.add(at - 1, at, -weight * rho);
        }
    }

    /** Returns a frame's pose with its lift and the lag. A prone patient is lifted along y. */
    Pose<Patient, Probe> moved(int frame, Pose<Patient, Probe> pose, DMatrixRMaj values) {
        Vec3 late = frames.get(frame).metresPerSecond().times(values.get(lag));
        return new Pose<>(pose.rotation(), pose.apply(late).plus(Vec3.Y.times(values.get(liftOf(frame)))));
    }

    /** Writes how fast a frame's parameters move a point along a direction, which is given in both frames. */
    void gradient(int frame, Vec3 inPatient, Vec3 inProbe, double[] row) {
        row[lag] = inProbe.dot(frames.get(frame).metresPerSecond());
        row[liftOf(frame)] = inPatient.y();
    }
}
