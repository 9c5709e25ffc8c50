package org.sonodrill.operation.bench;

import java.util.List;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Where a 3D probe's face lies in its marker's frame, and the speed of sound, from views of one fixed bead. */
final class ProbeFit {
    private static final int MIN_VIEWS = 14;
    private static final double MIN_TILT_RADIANS = Math.toRadians(8);
    private static final double SIGMA_METRES = 0.00008;
    private static final double MAX_SLIP_METRES = 0.0005;
    private static final double MAX_RESIDUAL_METRES = 0.0008;

    /** Water and gels lie within this share of the scanner's assumed speed. It steadies the first, narrow views only. */
    private static final double SPEED_SIGMA = 0.04;

    /** Where within a pulse's length an echo peaks differs between scanners, and shifts the face along the beam. */
    private static final double ECHO_DELAY_SIGMA_METRES = 0.0001;

    /** The echo comes from the bead's near side. */
    record View(Pose<Tracker, Marker> trackerFromMarker, Vec3 echo) {}

    /** @param depthScale the true speed of sound, over the one that the scanner assumes */
    private record State(Pose<Marker, Probe> markerFromProbe, Vec3 bead, double depthScale) {}

    private final List<View> views;
    private final double beadRadiusMetres;
    private final LeastSquares<State> fit;

    /** Fits any views that move the bead in every direction and turn the probe about two axes. */
    ProbeFit(List<View> views, double beadRadiusMetres) {
        this.views = List.copyOf(views);
        this.beadRadiusMetres = beadRadiusMetres;
        fit = LeastSquares.solve(
                guess(views),
                10,
                state -> DoubleStream.concat(
                                DoubleStream.of(LeastSquares.flat(errors(state)))
                                        .map(metres -> metres / SIGMA_METRES),
                                DoubleStream.of((state.depthScale - 1) / SPEED_SIGMA))
                        .toArray(),
                (state, step) -> new State(
                        LeastSquares.moved(state.markerFromProbe, step, 0),
                        state.bead.plus(LeastSquares.vector(step, 6)),
                        state.depthScale + step[9]));
    }

    /** While the probe only shifts, the bead moves the other way in the image. */
    private static State guess(List<View> views) {
        View first = views.get(0);
        List<View> shifted = views.stream()
                .filter(view -> view.trackerFromMarker.rotation().angleTo(first.trackerFromMarker.rotation())
                        < Math.toRadians(0.5))
                .toList();
        Rotation turn = Samples.aligning(
                shifted.stream().map(view -> first.echo.minus(view.echo)).toList(),
                shifted.stream()
                        .map(view -> first.trackerFromMarker.inverse().apply(view.trackerFromMarker.origin()))
                        .toList());
        return new State(new Pose<>(turn, Vec3.ZERO), first.trackerFromMarker.apply(turn.apply(first.echo)), 1);
    }

    private List<Vec3> errors(State state) {
        return views.stream()
                .map(view -> view.trackerFromMarker
                        .times(state.markerFromProbe)
                        .apply(new Vec3(
                                view.echo.x(), view.echo.y(), state.depthScale * view.echo.z() + beadRadiusMetres))
                        .minus(state.bead))
                .toList();
    }

    /** The last view must be the first again. Throws Rejection unless the views can be trusted as a calibration. */
    void check() {
        double tilt = Samples.leastTiltRadians(
                views.stream().map(view -> view.trackerFromMarker.rotation()).toList());
        if (views.size() < MIN_VIEWS || tilt < MIN_TILT_RADIANS) {
            throw Rejection.of(
                    "too little motion: the bead was found in %d views, which tilt by %.0f° rms. Check that the marker"
                            + " faces the camera, and that the joints are far from their limits",
                    views.size(), Math.toDegrees(tilt));
        }
        List<Vec3> errors = errors(fit.best());
        double slip = errors.get(0).distanceTo(errors.get(errors.size() - 1));
        if (slip > MAX_SLIP_METRES) {
            throw Rejection.of(
                    "back in the first view, the bead lay %.1f mm from where it had been. Fix the bead, the marker and"
                            + " the camera firmly",
                    1000 * slip);
        }
        if (residualMetres() > MAX_RESIDUAL_METRES) {
            throw Rejection.of(
                    "the views disagree by %.1f mm rms on where the bead is. Check for bubbles, and that the image is"
                            + " not mirrored and has its true voxel size",
                    1000 * residualMetres());
        }
    }

    Pose<Marker, Probe> markerFromProbe() {
        return fit.best().markerFromProbe;
    }

    Vec3 beadInTracker() {
        return fit.best().bead;
    }

    double speedMetresPerSecond() {
        return fit.best().depthScale * Tissue.ASSUMED_SPEED_METRES_PER_SECOND;
    }

    double residualMetres() {
        return Samples.rms(errors(fit.best()));
    }

    /** Of the shift and the turn, from index 0 and 3, and of the speed's share at 9. */
    DMatrixRMaj covariance() {
        DMatrixRMaj covariance = fit.covarianceOfBias(
                views.stream().map(view -> view.trackerFromMarker.origin()).toList(), SIGMA_METRES);
        CommonOps_DDRM.addEquals(covariance, fit.covariance());
        covariance.add(2, 2, ECHO_DELAY_SIGMA_METRES * ECHO_DELAY_SIGMA_METRES);
        return covariance;
    }
}
