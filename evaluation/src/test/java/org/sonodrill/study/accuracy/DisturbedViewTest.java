package org.sonodrill.study.accuracy;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.evaluation.run.DemoCase.PLAN;

import com.google.protobuf.ByteString;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.TrackedVolume;

/** Simulated images through the shipped network, after registration has locked on. */
@Tag("slow")
class DisturbedViewTest {
    private static final long FRAME_NANOS = 100_000_000;
    private static final double RIGHT_MM = 0.8;

    private static final BoneDetector NETWORK = Detectors.network();
    private static final SegmentationCore SEGMENTATION = new SegmentationCore(NETWORK);
    private static final Examination EXAM = new Examination(PLAN, SEGMENTATION::slicesRead, new SplittableRandom(1));
    private static final Shot STILL = EXAM.shoot(EXAM.planned(), 0);
    private static final RegistrationCore LOCKED = locked();

    private static RegistrationCore locked() {
        var core = new RegistrationCore(RegistrationSetups.of(
                PLAN.ct(), PLAN.labels(), PLAN.level().verseLabel(), PLAN.screw(), EXAM.planned()));
        assertTrue(isAcceptedAndNeverWrong(core, STILL));
        return core;
    }

    @AfterAll
    static void closeTheNetwork() {
        NETWORK.close();
    }

    @Test
    void aPatientWhoJumpsIsFoundAtTheNewPlaceAndNeverAtTheOld() {
        for (Vec3 axis : List.of(Vec3.X, Vec3.Y, Vec3.Z)) {
            for (double metres : new double[] {-0.005, 0.005}) {
                RegistrationCore core = LOCKED.copy();
                Pose<Patient, Probe> moved =
                        EXAM.planned().times(new Pose<Probe, Probe>(Rotation.IDENTITY, axis.times(metres)));

                assertFalse(isAcceptedAndNeverWrong(core, EXAM.shoot(moved, FRAME_NANOS)));
                isAcceptedAndNeverWrong(core, EXAM.shoot(moved, 2 * FRAME_NANOS));
                assertTrue(isAcceptedAndNeverWrong(core, EXAM.shoot(moved, 3 * FRAME_NANOS)));
            }
        }
    }

    @Test
    void aProbeThatIsLiftedAtATiltGivesRightFitsUntilItGivesNone() {
        RegistrationCore core = LOCKED.copy();
        Rotation tilt = Rotation.exp(Vec3.Y.times(Math.toRadians(6)));
        boolean accepted = true;
        for (int mm = 6; mm <= 20; mm += 2) {
            var lift = new Pose<Probe, Probe>(tilt, Vec3.ofMillimetres(0, 0, -mm));
            Shot shot = EXAM.shoot(EXAM.planned().times(lift), mm / 2 * FRAME_NANOS);
            TrackedVolume.Builder tracked = shot.volume().toBuilder();
            Pose<Tracker, Probe> resting = Messages.pose(tracked.getTools().getTrackerFromProbe());
            tracked.getToolsBuilder().setTrackerFromProbe(Messages.message(resting.times(lift)));
            accepted = isAcceptedAndNeverWrong(core, new Shot(tracked.build(), shot.patientFromProbe(), PLAN.screw()));
        }
        assertFalse(accepted);
        assertTrue(isAcceptedAndNeverWrong(core, EXAM.shoot(EXAM.planned(), 11 * FRAME_NANOS)));
    }

    @Test
    void noiseOverMostOfTheImageIsRejected() {
        var random = new SplittableRandom(2);
        int width = STILL.volume().getVolume().getWidth();
        for (int loudest : new int[] {40, 256}) {
            RegistrationCore core = LOCKED.copy();
            for (double share : new double[] {0.25, 0.5, 0.75, 1}) {
                byte[] voxels = STILL.volume().getVolume().getVoxels().toByteArray();
                for (int n = 0; n < voxels.length; n++) {
                    voxels[n] = n % width < share * width ? (byte) random.nextInt(loudest) : voxels[n];
                }
                TrackedVolume.Builder noisy = STILL.volume().toBuilder();
                noisy.getVolumeBuilder().setVoxels(ByteString.copyFrom(voxels));
                boolean accepted = isAcceptedAndNeverWrong(core, new Shot(noisy.build(), EXAM.planned(), PLAN.screw()));
                assertFalse(accepted && share > 0.5);
            }
        }
    }

    private static boolean isAcceptedAndNeverWrong(RegistrationCore core, Shot shot) {
        Measurement measurement = core.measure(SEGMENTATION.segment(shot.volume()));
        if (measurement.hasAccepted()) {
            assertTrue(shot.missOf(measurement).pedicleMm() < RIGHT_MM, measurement::toString);
        } else {
            assertTrue(measurement.getRejection().matches("[a-z ]+: .+"), measurement::getRejection);
        }
        return measurement.hasAccepted();
    }
}
