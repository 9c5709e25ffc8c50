package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;

/**
 * Fits the target's pose, the speeds of sound, the probe's calibration and a {@link Deformation} to some views, as the
 * most probable under the error budget. What the views cannot tell apart stays in the pose's covariance.
 */
final class DeformableFit {
    /** The source that stands for speckle, the speeds of sound, and breathing between the views. */
    static final String IMAGES = "images";

    /** The resting patient's shift and turn about the planned tip, in the patient frame, come first. */
    static final int POSE = 6;

    private static final int LIFT = 1;
    private static final int FAT = 6;
    private static final int MUSCLE = 7;
    private static final int CALIBRATION = 8;

    /** Six for each view: how far the breath had moved the patient. The deformation's parameters come last. */
    private static final int BREATHS = 14;

    private static final int MAX_POINTS_PER_VIEW = 600;
    private static final int MAX_POINTS_PER_FRAME = 60;

    /** Tukey's biweight reaches zero at each of these in turn. Before the joints are found, a neighbour is far off. */
    private static final double[] REACHES = {0.004, 0.004, 0.003, 0.003, 0.002, 0.0015, 0.001, 0.001, 0.001};

    /** Real labels also err from voxel to voxel, by this share of their smooth error's variance in each patch. */
    private static final double ROUGH_SHARE = 0.5;

    /** What the model of the echo gets wrong about a patch of bone, from whichever view it is seen. */
    private static final double PATCH_SIGMA_METRES = 0.00012;

    private static final double VIEW_MARGIN_METRES = 0.006;
    private static final double LIFT_SIGMA_METRES = 0.001;

    /** The tracker's noise, and the tissue under each view, move that view by about this much. */
    private static final double VIEW_SIGMA_METRES = 0.0001;

    private static final double VIEW_SIGMA_RADIANS = Math.toRadians(0.05);

    /** Keeps a step finite along directions that the surface leaves free: priors of 30 mm and 1 rad. */
    private static final double[] DAMPING = {1e3, 1e3, 1e3, 1, 1, 1};

    /** The points are corrected for the nominal speeds of sound. */
    record View(SurfacePoints points, Pose<Tracker, Probe> trackerFromProbe, double seconds, Vec3 metresPerSecond) {
        /** The time, and the velocity in the probe's frame, matter for a 2D probe only. */
        View(SurfacePoints points, Pose<Tracker, Probe> trackerFromProbe) {
            this(points, trackerFromProbe, 0, Vec3.ZERO);
        }

        View with(SurfacePoints others) {
            return new View(others, trackerFromProbe, seconds, metresPerSecond);
        }
    }

    /**
     * @param patientFromProbe in the last view
     * @param agreement of all views together, as in a {@link Fit}
     * @param strain the χ² of the deformation and the calibration under the budget
     * @param expectedStrain its mean for a patient who keeps to the budget: how many parameters the views determine
     * @param covariances of the patient's pose in the room at the last view, 6 x 6, for each source
     */
    record Result(
            Pose<Patient, Probe> patientFromProbe,
            Pose<Probe, Probe> calibratedFromProbe,
            SoundSpeeds speeds,
            Deformation deformation,
            int views,
            double agreement,
            double strain,
            double expectedStrain,
            Map<String, DMatrixRMaj> covariances) {
        /** Returns the variance of the patient's errors over the budget's, less one sigma of chance, and at least 1. */
        double budgetExcess() {
            double k = Math.max(1, expectedStrain);
            return Math.max(1, (strain - Math.sqrt(2 * k)) / k);
        }
    }

    /** The frames of a pass share its start and its echoes. A volume is a pass of its own. */
    private record Sight(View view, int pass, Pose<Patient, Probe> start, EchoSurface echoes, double patchShare) {}

    private final Spine spine;
    private final List<Sight> sights = new ArrayList<>();
    private final DeformationModel model;
    private final SlideModel slides;
    private final int firstSlide;
    private double judged;
    private double closeness;
    private final int firstDeformation;
    private final int size;
    private final Map<Source, DMatrixRMaj> priors = new EnumMap<>(Source.class);
    private final DMatrixRMaj budgetPrior;
    private final DMatrixRMaj prior;

    /** The resting pose's entries stay zero: its steps go into the pose itself. */
    private final DMatrixRMaj values;

    private Pose<Patient, Tracker> resting;

    /** The start is at most a few millimetres off, and the last view is the one that will be tracked from. */
    DeformableFit(Spine spine, List<List<View>> passes, Pose<Patient, Tracker> start) {
        this.spine = spine;
        resting = start;
        List<Vec3> onBone = new ArrayList<>();
        for (int pass = 0; pass < passes.size(); pass++) {
            addPass(passes.get(pass), pass);
        }
        for (Sight sight : sights) {
            SurfacePoints points = sight.view.points;
            Pose<Patient, Probe> pose = start.times(sight.view.trackerFromProbe);
            IntStream.range(0, points.count())
                    .mapToObj(n -> pose.apply(points.at(n)))
                    .filter(point -> Math.abs(spine.bone().at(point)) < REACHES[0])
                    .forEach(onBone::add);
        }
        model = new DeformationModel(spine, onBone);
        boolean planar = spine.probe().isPlanar();
        firstSlide = breathOf(passes.size());
        slides = new SlideModel(planar ? sights.stream().map(Sight::view).toList() : List.of(), firstSlide);
        firstDeformation = firstSlide + slides.size();
        size = firstDeformation + model.size();
        values = new DMatrixRMaj(size, 1);
        for (Source source : Source.values()) {
            model.precision(source, firstDeformation, size).ifPresent(part -> priors.put(source, part));
        }
        priors.put(Source.PROBE_CALIBRATION, calibrationPrior(spine.budget(), size));
        budgetPrior = new DMatrixRMaj(size, size);
        priors.values().forEach(part -> CommonOps_DDRM.addEquals(budgetPrior, part));
        prior = budgetPrior.copy();
        for (int n = 0; n < CALIBRATION; n++) {
            prior.set(n, n, n < POSE ? DAMPING[n] : 1 / Math.pow(EchoFit.SPEED_DEVIATION, 2));
        }
        double[] breath = breathSigmas(spine.budget());
        if (planar) {
            slides.addPrior(prior, breath[LIFT], spine.budget());
            breath[LIFT] = VIEW_SIGMA_METRES;
        }
        for (int n = BREATHS; n < firstSlide; n++) {
            DeformationModel.setSigma(prior, n, breath[(n - BREATHS) % POSE]);
        }
    }

    private void addPass(List<View> views, int pass) {
        int most = spine.probe().isPlanar() ? MAX_POINTS_PER_FRAME : MAX_POINTS_PER_VIEW;
        List<View> thinned = views.stream()
                .map(view -> view.with(view.points.thinnedTo(most)))
                .toList();
        Pose<Tracker, Probe> middle = thinned.get(thinned.size() / 2).trackerFromProbe;
        double halfX = 0;
        double halfY = 0;
        for (View view : thinned) {
            halfX = Math.max(halfX, view.points.halfX);
            halfY = Math.max(
                    halfY, view.points.halfY + view.trackerFromProbe.origin().distanceTo(middle.origin()));
        }
        Pose<Patient, Probe> pose = resting.times(middle);
        var echoes = new EchoSurface(
                spine.bone(),
                pose,
                spine.beam(),
                Math.min(EchoFit.MAX_HALF_VIEW, halfX) + VIEW_MARGIN_METRES,
                Math.min(EchoFit.MAX_HALF_VIEW, halfY) + VIEW_MARGIN_METRES);
        thinned.forEach(
                view -> sights.add(new Sight(view, pass, pose, echoes, view.points.patchShare(EchoFit.PATCH_AREA))));
    }

    /** Returns the fit of one view, whose place in the room does not matter. */
    static DeformableFit ofOne(Spine spine, SurfacePoints corrected, Pose<Patient, Probe> start) {
        return new DeformableFit(
                spine,
                List.of(List.of(new View(corrected, new Pose<>(start.rotation(), start.origin())))),
                Pose.identity());
    }

    private static DMatrixRMaj calibrationPrior(ErrorBudget budget, int size) {
        var precision = new DMatrixRMaj(size, size);
        for (int n = 0; n < POSE; n++) {
            double rms = budget.get(n < 3 ? Size.PROBE_SHIFT_RMS : Size.PROBE_TURN_RMS);
            DeformationModel.setSigma(precision, CALIBRATION + n, rms / Math.sqrt(3));
        }
        return precision;
    }

    /** A prone patient is lifted along y, slides along z and pitches about x. */
    private static double[] breathSigmas(ErrorBudget budget) {
        return new double[] {
            VIEW_SIGMA_METRES,
            LIFT_SIGMA_METRES,
            Math.hypot(VIEW_SIGMA_METRES, LIFT_SIGMA_METRES * budget.get(Size.BREATHING_ALONG_SPINE)),
            Math.hypot(VIEW_SIGMA_RADIANS, budget.get(Size.BREATHING_PITCH) / 2),
            VIEW_SIGMA_RADIANS,
            VIEW_SIGMA_RADIANS
        };
    }

    Result solve() {
        for (double reach : REACHES) {
            // (JᵀWJ + Λ)·step = −(JᵀWr + Λθ)
            PatchedEquations equations = linearise(reach);
            DMatrixRMaj step = equations.solve(CommonOps_DDRM.mult(prior, values, null));
            resting = aboutTip(step, 0).times(resting);
            for (int n = POSE; n < size; n++) {
                values.add(n, 0, step.get(n));
            }
        }
        return asItStands();
    }

    /** Returns the evidence at the present pose. Before {@link #solve}, that is what such points can be expected to tell. */
    Result asItStands() {
        DMatrixRMaj covariance = linearise(REACHES[REACHES.length - 1]).covariance();
        int last = sights.size() - 1;
        // G adds the resting pose and the last breath. G·P·Gᵀ = G·P·(JᵀWJ + Σ Λₛ)·P·Gᵀ splits by source.
        DMatrixRMaj ofPose = CommonOps_DDRM.extract(covariance, 0, POSE, 0, size);
        CommonOps_DDRM.addEquals(ofPose, CommonOps_DDRM.extract(covariance, firstSlide - POSE, firstSlide, 0, size));
        for (int n = 0; slides.size() > 0 && n < size; n++) {
            ofPose.add(LIFT, n, covariance.get(slides.liftOf(last), n));
        }
        DMatrixRMaj rest = CommonOps_DDRM.extract(ofPose, 0, POSE, 0, POSE);
        CommonOps_DDRM.addEquals(rest, CommonOps_DDRM.extract(ofPose, 0, POSE, firstSlide - POSE, firstSlide));
        for (int n = 0; slides.size() > 0 && n < POSE; n++) {
            rest.add(n, LIFT, ofPose.get(n, slides.liftOf(last)));
        }
        Map<String, DMatrixRMaj> parts = new LinkedHashMap<>();
        priors.forEach((source, precision) -> {
            if (spine.budget().has(source)) {
                DMatrixRMaj part =
                        CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(ofPose, precision, null), ofPose, null);
                CommonOps_DDRM.subtractEquals(rest, part);
                parts.put(source.key(), part);
            }
        });
        parts.put(IMAGES, rest);
        double undetermined = CommonOps_DDRM.elementSum(CommonOps_DDRM.elementMult(covariance, budgetPrior, null));
        return new Result(
                poseOf(last),
                calibration(),
                SoundSpeeds.settled(values.get(FAT), values.get(MUSCLE)),
                deformation(),
                sights.get(last).pass + 1,
                judged > 0 ? closeness / judged : 0,
                VectorVectorMult_DDRM.innerProdA(values, budgetPrior, values),
                model.size() + POSE - undetermined,
                parts);
    }

    private Pose<Patient, Probe> poseOf(int view) {
        Pose<Patient, Probe> pose = aboutTip(values, breathOf(sights.get(view).pass))
                .times(resting)
                .times(sights.get(view).view.trackerFromProbe)
                .times(calibration());
        return slides.size() == 0 ? pose : slides.moved(view, pose, values);
    }

    private Pose<Patient, Patient> aboutTip(DMatrixRMaj column, int at) {
        Rotation turn = Rotation.exp(vector(column, at + 3));
        return new Pose<>(turn, spine.tip().plus(vector(column, at)).minus(turn.apply(spine.tip())));
    }

    private Pose<Probe, Probe> calibration() {
        return new Pose<>(Rotation.exp(vector(values, CALIBRATION + 3)), vector(values, CALIBRATION));
    }

    private Deformation deformation() {
        return new Deformation(model, Arrays.copyOfRange(values.data, firstDeformation, size));
    }

    private PatchedEquations linearise(double reach) {
        double rough = ROUGH_SHARE * Math.pow(spine.budget().get(Size.SURFACE_RMS), 2);
        var equations = new PatchedEquations(prior, rough + PATCH_SIGMA_METRES * PATCH_SIGMA_METRES);
        Deformation deformation = deformation();
        judged = 0;
        closeness = 0;
        for (int view = 0; view < sights.size(); view++) {
            addView(view, deformation, reach, equations);
        }
        return equations;
    }

    private void addView(int view, Deformation deformation, double reach, PatchedEquations equations) {
        Sight sight = sights.get(view);
        SurfacePoints points = sight.view.points;
        Pose<Patient, Probe> pose = poseOf(view);
        Rotation toProbe = pose.rotation().inverse();
        Pose<Probe, Patient> viewFromPatient = sight.start.inverse();
        var speeds = new SoundSpeeds(values.get(FAT), values.get(MUSCLE), 0);
        var echo = new EchoSurface.Echo();
        double[] row = new double[size];
        for (int n = 0; n < points.count(); n++) {
            Vec3 inProbe = points.at(n, speeds);
            Vec3 point = pose.apply(inProbe);
            Deformation.Displacement displaced = deformation.at(point);
            Vec3 onLabels = point.minus(displaced.metres());
            Vec3 inView = viewFromPatient.apply(onLabels);
            // Where the labels have been cut off, their surface seems to go on, but it belongs to no vertebra.
            if (!displaced.place().labelled() || !sight.echoes.under(inView, echo)) {
                continue;
            }
            double residual = echo.residual;
            double distance2 = residual * residual / echo.down.dot(echo.down);
            double say = EchoFit.sayInAgreement(distance2, echo.precision, points.weight[n]);
            judged += say;
            closeness += say * EchoFit.closeness(distance2);
            double near = 1 - residual * residual / (reach * reach);
            if (near <= 0) {
                continue;
            }
            Vec3 down = sight.start.rotate(echo.down);
            Vec3 downInProbe = toProbe.apply(down);
            DeformationModel.put(row, 0, down);
            DeformationModel.put(row, 3, point.minus(spine.tip()).cross(down));
            System.arraycopy(row, 0, row, breathOf(sight.pass), POSE);
            if (slides.size() > 0) {
                slides.gradient(view, down, downInProbe, row);
            }
            double along = downInProbe.dot(points.lines.directionThrough(inProbe));
            row[FAT] = along * points.fat[n];
            row[MUSCLE] = along * points.muscle[n];
            DeformationModel.put(row, CALIBRATION, downInProbe);
            DeformationModel.put(row, CALIBRATION + 3, inProbe.cross(downInProbe));
            model.gradient(displaced.place(), down.times(-1), row, firstDeformation);
            double weight = near
                    * near
                    * Math.pow(points.weight[n], 3)
                    * sight.patchShare
                    * echo.precision
                    / (QualityGate.UNMODELLED * QualityGate.UNMODELLED);
            equations.add(row, residual, weight, onLabels, down.norm());
        }
    }

    private static int breathOf(int view) {
        return BREATHS + POSE * view;
    }

    private static Vec3 vector(DMatrixRMaj column, int at) {
        return new Vec3(column.get(at), column.get(at + 1), column.get(at + 2));
    }
}
