package org.sonodrill.estimator.corridor;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.sonodrill.estimator.noise.BreathingAllowances;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.estimator.noise.OperationNoise;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/** The tube from peaks that were calibrated in closed loop: a union bound over rows and windows. */
final class PeakTube implements Tube {
    private static final List<Double> STATIONS = Gauge.STATIONS_PAST_ENTRY_METRES;
    private static final double SAME_TIMING_SECONDS = 0.005;

    private final CertificateInputs inputs;
    private final OperationNoise noise;
    private final DrillState meanError;
    private final boolean predicts;
    private final boolean onShaft;
    private final double[] bounds;
    private final double[] measuredBounds;
    private final double aheadBriefly;

    PeakTube(CertificateInputs inputs, OperationNoise noise) {
        this.inputs = inputs;
        this.noise = noise;
        meanError = DrillState.of(
                noise.biasMRad().stream().mapToDouble(Double::doubleValue).toArray());
        // Pr{peak > m + σ·√(2 ln(1/ε))} ≤ ε, and the ε of all rows in all K windows add up to δ:
        // ε = (δ/2) / (48·K) for a wall; (δ/4) / K for the lasting depth; δ/4 for the one final stretch.
        OperationNoise.Peaks passing = inputs.mechanics().steadyErrors() ? noise.passingDeviation() : null;
        OperationNoise.Peaks peaks = passing == null ? noise.trueDeviation() : passing;
        onShaft = passing != null;
        double windows = CertificateInputs.spansOf(noise.windowS());
        double wallRisk = inputs.risk() * WALLS_SHARE / (Gauge.ROWS - Gauge.FIRST_SIDEWAYS) / windows;
        boolean twoDepths = inputs.uses(Ablation.FINAL_STRETCH);
        double depthRisk = inputs.risk() * (1 - WALLS_SHARE) / (twoDepths ? 2 : 1);

        predicts = inputs.uses(Ablation.PREDICTION)
                && Math.abs(inputs.periodSeconds() - noise.periodS()) < SAME_TIMING_SECONDS
                && inputs.latencySeconds() - noise.latencyS() < SAME_TIMING_SECONDS;
        double[] unsubtracted = Gauge.read(bias().minus(meanError), inputs.screwLengthMetres());
        double[] allowances = IntStream.range(0, Gauge.ROWS)
                .mapToDouble(row -> Math.abs(unsubtracted[row]) + unpredictedMetres(row) + blindMetres(row))
                .toArray();
        bounds = IntStream.range(0, Gauge.ROWS)
                .mapToDouble(row ->
                        allowances[row] + peaks.bound(row, row < Gauge.FIRST_SIDEWAYS ? depthRisk / windows : wallRisk))
                .toArray();
        aheadBriefly = twoDepths ? allowances[Gauge.AHEAD] + peaks.bound(Gauge.AHEAD, depthRisk) : bounds[Gauge.AHEAD];
        measuredBounds = IntStream.range(0, Gauge.ROWS)
                .mapToDouble(row -> unpredictedMetres(row)
                        + noise.measuredDeviation().bound(row, Monitor.FALSE_ALARMS / Gauge.ROWS / windows))
                .toArray();
    }

    /**
     * The peaks vouch for the predictor at their own timing and breathing only. What they do not cover moves the bone
     * for a frame's whole age.
     */
    private double unpredictedMetres(int row) {
        double speed = predicts ? inputs.excessSpeedAlong(Gauge.normal(row)) : speedAlong(row);
        return speed * (inputs.latencySeconds() + inputs.periodSeconds());
    }

    /** A missed frame ends either with the next one, or with an arm that yields. */
    private double blindMetres(int row) {
        return Math.max(speedAlong(row) * CertificateInputs.STIFF_AND_BLIND_SECONDS, yieldMetres());
    }

    private double speedAlong(int row) {
        Vec3 normal = Gauge.normal(row);
        return inputs.speedAlong(normal, noise.breathingMPerS(), noise.swayMPerS()) + inputs.excessSpeedAlong(normal);
    }

    /** Between two stations the shaft's deviation is a blend of theirs; beyond them, one weight is negative. */
    @Override
    public double sidewaysMetres(int side, double pastEntryMetres) {
        int near = pastEntryMetres <= STATIONS.get(1) ? 0 : 1;
        double t = (pastEntryMetres - STATIONS.get(near)) / (STATIONS.get(near + 1) - STATIONS.get(near));
        // Peaks that were read no further than the tip bound the shaft between them, but say nothing of the blend.
        return onShaft && t <= 1
                ? Math.max(weighted(1, near, side), weighted(1, near + 1, side))
                : weighted(1 - t, near, side) + weighted(t, near + 1, side);
    }

    @Override
    public double tiltRadians(int side) {
        double perMetre = 1 / (STATIONS.get(2) - STATIONS.get(0));
        return weighted(perMetre, 2, side) + weighted(-perMetre, 0, side);
    }

    private double weighted(double weight, int station, int side) {
        return Math.abs(weight) * bounds[Gauge.row(station, weight < 0 ? side + Gauge.SIDES / 2 : side)];
    }

    @Override
    public double aheadMetres() {
        return bounds[Gauge.AHEAD];
    }

    @Override
    public double aheadBrieflyMetres() {
        return aheadBriefly;
    }

    @Override
    public double finalStretchSeconds() {
        return noise.windowS();
    }

    @Override
    public double behindMetres() {
        return bounds[Gauge.BEHIND];
    }

    @Override
    public DrillState bias() {
        return inputs.uses(Ablation.BIAS) ? meanError : DrillState.of(new double[5]);
    }

    @Override
    public boolean isForPrediction() {
        return predicts;
    }

    @Override
    public double measuredMetres(int row) {
        return measuredBounds[row];
    }

    @Override
    public Breathing breathing() {
        return new Breathing(
                        Math.hypot(noise.breathingMPerS(), noise.swayMPerS()),
                        noise.breathingMPerS() / BreathingAllowances.BREATHING_PER_SECOND)
                .plus(inputs.excess());
    }

    @Override
    public double yieldMetres() {
        return noise.yieldM() + BreathingAllowances.YIELD * inputs.excess().rangeMetres();
    }

    /** The peaks hold the arm's errors too. */
    @Override
    public OptionalDouble armErrorLimitMetres() {
        return OptionalDouble.empty();
    }
}
