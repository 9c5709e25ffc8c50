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
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;

/**
 * Fits the target's pose, the speeds of sound and a {@link Deformation} to one frame, as the most probable under the
 * error budget. What the frame cannot tell apart stays in the pose's covariance. It is done once for an operation.
 */
final class DeformableFit {
    /** The source that stands for speckle and the speeds of sound. */
    static final String IMAGES = "images";

    /** The pose's shift and its turn about the planned tip, in the patient frame, come first. */
    static final int POSE = 6;

    private static final int FAT = 6;
    private static final int MUSCLE = 7;
    private static final int DEFORMATION = 8;

    private static final int MAX_POINTS = 900;

    /** Tukey's biweight reaches zero at each of these in turn. Before the joints are found, a neighbour is far off. */
    private static final double[] REACHES = {0.004, 0.004, 0.003, 0.003, 0.002, 0.002, 0.0015, 0.0015, 0.0015};

    /** Real labels also err from voxel to voxel, by this share of their smooth error's variance in each patch. */
    private static final double ROUGH_SHARE = 0.5;

    private static final double VIEW_MARGIN_METRES = 0.006;

    /** Keeps a step finite along directions that the surface leaves free: priors of 30 mm and 1 rad. */
    private static final double[] DAMPING = {1e3, 1e3, 1e3, 1, 1, 1};

    /**
     * @param strain the deformation's χ² under the budget
     * @param expectedStrain its mean for a patient who keeps to the budget: how many parameters the frame determines
     * @param covariances of the pose, 6 x 6, for each source
     */
    record Result(
            Pose<Patient, Probe> patientFromProbe,
            Deformation deformation,
            double strain,
            double expectedStrain,
            Map<String, DMatrixRMaj> covariances) {}

    private final Spine spine;
    private final SurfacePoints points;
    private final Pose<Probe, Patient> viewFromPatient;
    private final EchoSurface echoes;
    private final DeformationModel model;
    private final int size;
    private final Map<Source, DMatrixRMaj> priors = new EnumMap<>(Source.class);
    private final DMatrixRMaj deformationPrior;
    private final DMatrixRMaj prior;

    /** The pose's entries stay zero: its steps go into the pose itself. */
    private final DMatrixRMaj values;

    private Pose<Patient, Probe> pose;

    /** @param corrected for the nominal speeds of sound, at a start that is at most a few millimetres off */
    DeformableFit(Spine spine, SurfacePoints corrected, Pose<Patient, Probe> start) {
        this.spine = spine;
        points = corrected.thinnedTo(MAX_POINTS);
        pose = start;
        viewFromPatient = start.inverse();
        echoes = new EchoSurface(
                spine.bone(),
                start,
                spine.beam(),
                Math.min(EchoFit.MAX_HALF_VIEW, points.halfX) + VIEW_MARGIN_METRES,
                Math.min(EchoFit.MAX_HALF_VIEW, points.halfY) + VIEW_MARGIN_METRES);
        model = new DeformationModel(
                spine,
                IntStream.range(0, points.count())
                        .mapToObj(n -> start.apply(points.at(n)))
                        .filter(point -> Math.abs(spine.bone().at(point)) < REACHES[0])
                        .toList());
        size = DEFORMATION + model.size();
        values = new DMatrixRMaj(size, 1);
        deformationPrior = new DMatrixRMaj(size, size);
        for (Source source : Source.values()) {
            model.precision(source, DEFORMATION, size).ifPresent(part -> {
                priors.put(source, part);
                CommonOps_DDRM.addEquals(deformationPrior, part);
            });
        }
        prior = deformationPrior.copy();
        for (int n = 0; n < DEFORMATION; n++) {
            prior.set(n, n, n < POSE ? DAMPING[n] : 1 / Math.pow(EchoFit.SPEED_DEVIATION, 2));
        }
    }

    Result solve() {
        for (double reach : REACHES) {
            // (JᵀWJ + Λ)·step = −(JᵀWr + Λθ)
            var gradient = CommonOps_DDRM.mult(prior, values, null);
            DMatrixRMaj step = CommonOps_DDRM.mult(inverse(linearise(reach, gradient)), gradient, null);
            Rotation turn = Rotation.exp(new Vec3(-step.get(3), -step.get(4), -step.get(5)));
            Vec3 shift = new Vec3(-step.get(0), -step.get(1), -step.get(2));
            pose = new Pose<Patient, Patient>(turn, spine.tip().plus(shift).minus(turn.apply(spine.tip()))).times(pose);
            for (int n = POSE; n < size; n++) {
                values.add(n, 0, -step.get(n));
            }
        }
        return asItStands();
    }

    /** Returns the evidence at the present pose. Before {@link #solve}, that is what such points can be expected to tell. */
    Result asItStands() {
        DMatrixRMaj covariance = inverse(linearise(REACHES[REACHES.length - 1], new DMatrixRMaj(size, 1)));
        DMatrixRMaj ofPose = CommonOps_DDRM.extract(covariance, 0, POSE, 0, size);
        // P = P·(JᵀWJ + Σ Λₛ)·P splits the covariance by source.
        Map<String, DMatrixRMaj> parts = new LinkedHashMap<>();
        DMatrixRMaj rest = CommonOps_DDRM.extract(covariance, 0, POSE, 0, POSE);
        priors.forEach((source, precision) -> {
            if (spine.budget().has(source)) {
                DMatrixRMaj part =
                        CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(ofPose, precision, null), ofPose, null);
                CommonOps_DDRM.subtractEquals(rest, part);
                parts.put(source.key(), part);
            }
        });
        parts.put(IMAGES, rest);
        double strain = VectorVectorMult_DDRM.innerProdA(values, deformationPrior, values);
        double undetermined = CommonOps_DDRM.trace(CommonOps_DDRM.mult(covariance, deformationPrior, null));
        return new Result(pose, deformation(), strain, model.size() - undetermined, parts);
    }

    private Deformation deformation() {
        return new Deformation(model, Arrays.copyOfRange(values.data, DEFORMATION, size));
    }

    /** Adds JᵀWr to a gradient, and returns JᵀWJ + Λ. */
    private DMatrixRMaj linearise(double reach, DMatrixRMaj gradient) {
        Deformation deformation = deformation();
        var speeds = new SoundSpeeds(values.get(FAT), values.get(MUSCLE), 0);
        double share = points.patchShare(EchoFit.PATCH_AREA);
        double rough = ROUGH_SHARE * Math.pow(spine.budget().get(Size.SURFACE_RMS), 2);
        Pose<Patient, Probe> patientFromView = viewFromPatient.inverse();
        Vec3 beam = pose.rotate(Vec3.Z);
        var echo = new EchoSurface.Echo();
        List<double[]> rows = new ArrayList<>();
        for (int n = 0; n < points.count(); n++) {
            Vec3 point = pose.apply(points.at(n, speeds));
            Deformation.Displacement displaced = deformation.at(point);
            Vec3 inView = viewFromPatient.apply(point.minus(displaced.metres()));
            if (!echoes.sample(inView.x(), inView.y(), echo)) {
                continue;
            }
            double residual = inView.z() - echo.depth;
            double near = 1 - residual * residual / (reach * reach);
            if (near <= 0) {
                continue;
            }
            Vec3 down = patientFromView.rotate(new Vec3(-echo.slopeX, -echo.slopeY, 1));
            double variance = Math.pow(QualityGate.UNMODELLED, 2) / echo.precision + rough * down.dot(down);
            double root = near * Math.sqrt(Math.pow(points.weight[n], 3) * share / variance);
            double[] row = new double[size];
            DeformationModel.put(row, 0, down);
            DeformationModel.put(row, 3, point.minus(spine.tip()).cross(down));
            row[FAT] = down.dot(beam) * points.fat[n];
            row[MUSCLE] = down.dot(beam) * points.muscle[n];
            model.gradient(displaced.place(), down.times(-1), row, DEFORMATION);
            for (int term = 0; term < size; term++) {
                row[term] *= root;
                gradient.data[term] += row[term] * root * residual;
            }
            rows.add(row);
        }
        if (rows.isEmpty()) {
            return prior.copy();
        }
        DMatrixRMaj information = CommonOps_DDRM.multInner(new DMatrixRMaj(rows.toArray(double[][]::new)), null);
        CommonOps_DDRM.addEquals(information, prior);
        return information;
    }

    private static DMatrixRMaj inverse(DMatrixRMaj information) {
        var covariance = new DMatrixRMaj(information.numRows, information.numCols);
        if (!CommonOps_DDRM.invertSPD(information, covariance)) {
            throw new IllegalStateException("a sum of squares with a prior is not positive definite");
        }
        return covariance;
    }
}
