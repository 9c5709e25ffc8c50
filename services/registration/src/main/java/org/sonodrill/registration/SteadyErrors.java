package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Screw;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.AcceptedFit;
import org.sonodrill.v1.PatientEstimate;
import org.sonodrill.v1.SteadyError;

/** Carries each steady source to the drill's state at the planned tip: what a fit leaves open, and what no image shows. */
final class SteadyErrors {
    static final int STATE = 5;
    private static final List<Vec3> AXES = List.of(Vec3.X, Vec3.Y, Vec3.Z);

    /** Depth error for each metre by which the probe indents the tissue, and so thins fat that the CT has. */
    private static final double METRES_PER_INDENTATION = 0.03;

    /** Depth error for each Hounsfield unit by which the border of fat and muscle is off. */
    private static final double METRES_PER_HOUNSFIELD = 1e-5;

    /** Echoes off the sloping laminae are biased alike in every view, which pitches the fit by about this on generated patients. */
    private static final double ECHO_PITCH_RADIANS = Math.toRadians(0.25);

    private static final double PLACING_RMS_METRES = 0.010;
    private static final double PLACING_RMS_RADIANS = Math.toRadians(10);

    private final Pose<Screw, Patient> screwFromPatient;
    private final List<SteadyError> sources = new ArrayList<>();

    private SteadyErrors(Spine spine) {
        screwFromPatient = spine.patientFromScrew().inverse();
    }

    static List<SteadyError> of(Spine spine, DeformableFit.Result fit) {
        var errors = new SteadyErrors(spine);
        // A patient who differs from the labels by more than the budget expects does so where no frame shows it, too.
        double excess = fit.budgetExcess();
        fit.covariances().forEach((source, covariance) -> errors.addFit(source, covariance, excess));

        ErrorBudget budget = spine.budget();
        Pose<Patient, Probe> probe = fit.patientFromProbe();
        errors.addTool(
                Source.DRILL_CALIBRATION.key(), budget.get(Size.DRILL_SHIFT_RMS), budget.get(Size.DRILL_TURN_RMS));
        // The two markers lie too far apart to share their bias.
        errors.addTool(Source.TRACKER.key(), Math.sqrt(2) * budget.get(Size.TRACKER_BIAS_RMS), 0);

        Vec3 beam = errors.screwFromPatient.rotate(probe.rotate(Vec3.Z));
        double skin = Math.max(budget.get(Size.MAX_SKIN_THINNER), budget.get(Size.MAX_SKIN_THICKER))
                * Math.abs(SoundPath.stretch(Tissue.FAT.speedMetresPerSecond())
                        - SoundPath.stretch(Tissue.SKIN.speedMetresPerSecond()));
        double border = METRES_PER_HOUNSFIELD * budget.get(Size.MAX_FAT_BORDER_ERROR);
        errors.addAlong(Source.ACOUSTICS, beam.times(Math.hypot(skin, border) / Math.sqrt(3)));
        errors.addAlong(
                Source.SOFT_TISSUE,
                beam.times(METRES_PER_INDENTATION * budget.get(Size.MAX_INDENTATION) / Math.sqrt(3)));
        Vec3 pitch = errors.screwFromPatient.rotate(Vec3.X).times(ECHO_PITCH_RADIANS);
        errors.add(
                DeformableFit.IMAGES,
                List.of(state(spine.entryInScrew().cross(pitch), pitch)),
                CommonOps_DDRM.identity(1),
                1);
        return List.copyOf(errors.sources);
    }

    /** Returns what every frame after a fit says of the steady errors and the patient. */
    static AcceptedFit learntFrom(Spine spine, DeformableFit.Result deformed) {
        return AcceptedFit.newBuilder()
                .addAllSteadyErrors(of(spine, deformed))
                .setPatient(PatientEstimate.newBuilder()
                        .setViews(deformed.views())
                        .setBudgetExcess(deformed.budgetExcess())
                        .setSwellingM(deformed.deformation().swellingMetres())
                        .setCalibratedFromProbe(Messages.message(deformed.calibratedFromProbe())))
                .build();
    }

    /** Returns the errors of a pose that is only the plan's: the probe was put there by eye. */
    static List<SteadyError> ofPlacing(Spine spine) {
        var errors = new SteadyErrors(spine);
        errors.addTool("placing", PLACING_RMS_METRES, PLACING_RMS_RADIANS);
        return List.copyOf(errors.sources);
    }

    private void addFit(String source, DMatrixRMaj ofPose, double factor) {
        List<double[]> effects = new ArrayList<>();
        AXES.forEach(axis -> effects.add(state(screwFromPatient.rotate(axis), Vec3.ZERO)));
        AXES.forEach(axis -> effects.add(state(Vec3.ZERO, screwFromPatient.rotate(axis))));
        add(source, effects, ofPose, factor);
    }

    /** Adds a shift and a turn about the tip, both in any direction, by the rms of their lengths. */
    private void addTool(String source, double shiftRms, double turnRms) {
        List<double[]> effects = new ArrayList<>();
        for (Vec3 axis : AXES) {

            effects.add(state(axis.times(shiftRms), Vec3.ZERO));
            effects.add(state(Vec3.ZERO, axis.times(turnRms)));
        }
        add(source, effects, CommonOps_DDRM.identity(effects.size()), 1.0 / AXES.size());
    }

    private void addAlong(Source source, Vec3 sigma) {
        add(source.key(), List.of(state(sigma, Vec3.ZERO)), CommonOps_DDRM.identity(1), 1);
    }

    /** Adds factor·EᵀCE, for causes with a covariance C and an effect each. */
    private void add(String source, List<double[]> effects, DMatrixRMaj ofCauses, double factor) {
        var e = new DMatrixRMaj(effects.toArray(double[][]::new));
        DMatrixRMaj covariance = CommonOps_DDRM.multTransA(factor, e, CommonOps_DDRM.mult(ofCauses, e, null), null);
        if (CommonOps_DDRM.trace(covariance) > 0) {
            sources.add(SteadyError.newBuilder()
                    .setSource(source)
                    .addAllCovariance(Arrays.stream(covariance.data, 0, STATE * STATE)
                            .boxed()
                            .toList())
                    .build());
        }
    }

    /** A turn ω takes the axis x to x + ω × x = (1, φ, θ). */
    static double[] state(Vec3 shiftAtTip, Vec3 turn) {
        return new double[] {shiftAtTip.x(), shiftAtTip.y(), shiftAtTip.z(), -turn.y(), turn.z()};
    }
}
