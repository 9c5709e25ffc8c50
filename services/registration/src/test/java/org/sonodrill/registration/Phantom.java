package org.sonodrill.registration;

import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.ToolPoses;

/** A landscape of bone under a probe that looks along +z, cut across y into vertebrae of 34 mm. The middle one is the target. */
final class Phantom {
    static final int TARGET = 22;
    static final double PITCH = 0.034;
    static final Pose<Patient, Probe> PLANNED = Pose.identity();
    static final ScrewAxis SCREW = new ScrewAxis(Vec3.ofMillimetres(15, 0, 40), Vec3.ofMillimetres(8, 2, 85));
    static final Grid GRID = Grid.covering(Vec3.ofMillimetres(-45, -68, 0), Vec3.ofMillimetres(45, 68, 60), 0.001);

    /** No two levels are alike. */
    static final Phantom HILLS = new Phantom(Phantom::hills);

    private static final Pose<Tracker, Patient> TRACKER_FROM_PATIENT =
            new Pose<>(Rotation.exp(new Vec3(1, -2, 0.5)), new Vec3(0.3, -0.1, 1.2));

    private final Volume labels;
    private final DistanceField bone;

    /** Takes the bone's depth as a function of x and y, all in millimetres. */
    Phantom(DoubleBinaryOperator depthMm) {
        byte[] values = new byte[GRID.voxelCount()];
        for (int j = 0; j < GRID.nj(); j++) {
            for (int i = 0; i < GRID.ni(); i++) {
                Vec3 top = GRID.pointAt(i, j, 0);
                for (int k = (int) Math.ceil(depthMm.applyAsDouble(1000 * top.x(), 1000 * top.y()));
                        k < GRID.nk();
                        k++) {
                    values[GRID.offset(i, j, k)] = (byte) (TARGET + Math.round(top.y() / PITCH));
                }
            }
        }
        labels = Volume.ofUnsignedBytes(GRID, values);
        bone = DistanceField.of(labels, label -> label > 0, GRID.origin(), Vec3.ofMillimetres(45, 68, 58), 0.001);
    }

    static double hills(double x, double y) {
        return 38 + 6 * Math.sin(x / 9 + y / 23) + 6 * Math.sin(y / 8 + x * y / 700) + 3 * Math.cos(x / 5.3 - y / 13);
    }

    /** The phantom's scanner has an ideally thin beam. */
    RegistrationSetup setup(@Nullable Volume ct) {
        return RegistrationSetups.of(ct, labels, TARGET, SCREW, PLANNED).toBuilder()
                .clearBeamLateralSigmaM()
                .clearBeamElevationSigmaM()
                .build();
    }

    BoneSurface scan(Pose<Patient, Probe> probe, int frame) {
        return scan(probe, frame, depth -> depth);
    }

    /** Returns a frame of a 10 Hz stream, with 0.1 mm of noise on the depths that are shown. The drill lies on its goal. */
    BoneSurface scan(Pose<Patient, Probe> probe, int frame, DoubleUnaryOperator shownDepth) {
        var noise = new Random(frame);
        var surface = BoneSurface.newBuilder()
                .setStamp(FrameStamp.newBuilder().setSequence(frame).setAcquiredNs(frame * 100_000_000L))
                .setTools(ToolPoses.newBuilder()
                        .setTrackerFromProbe(Messages.message(TRACKER_FROM_PATIENT.times(probe)))
                        .setTrackerFromDrill(Messages.message(TRACKER_FROM_PATIENT.times(SCREW.patientFromScrew()))));
        for (int j = -7; j <= 7; j++) {
            for (int i = -40; i <= 40; i++) {
                Vec3 face = Vec3.ofMillimetres(0.6 * i, 2.0 * j, 0);
                double depth = DepthMap.firstBone(bone, probe.apply(face), probe.rotate(Vec3.Z));
                if (depth < 1) {
                    surface.addPointsM((float) face.x())
                            .addPointsM((float) face.y())
                            .addPointsM((float) (shownDepth.applyAsDouble(depth) + 0.0001 * noise.nextGaussian()))
                            .addConfidences(1);
                }
            }
        }
        return surface.build();
    }

    static Pose<Patient, Probe> probeAt(double xMm, double yMm, double zMm) {
        return new Pose<>(Rotation.exp(new Vec3(0.02, -0.03, 0.025)), Vec3.ofMillimetres(xMm, yMm, zMm));
    }

    /** Returns how far the measured drill tip lies from its goal, where it truly is. */
    static double tipErrorMm(Measurement measurement) {
        if (!measurement.hasAccepted()) {
            throw new AssertionError("rejected: " + measurement.getRejection());
        }
        return 1000 * Messages.state(measurement.getAccepted().getState()).tip().norm();
    }
}
