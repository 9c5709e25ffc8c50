package org.sonodrill.kinematics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.util.SplittableRandom;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class ChainTest {
    private final Chain chain = new Chain();

    /** The expected values were computed from lbr-stack's URDF of the Med 14. */
    @Test
    void putsTheFlangeWhereTheUrdfDoes() {
        assertFlange(new double[JOINTS], new Vec3(0, 0, 1.3055), Vec3.X, Vec3.Z);
        assertFlange(LbrMed14.readyPosture(), new Vec3(0.61, 0, 0.597231), new Vec3(-1, 0, 0), new Vec3(0, 0, -1));
        assertFlange(
                Postures.degrees(10, 20, 30, -40, 50, 60, 70),
                new Vec3(0.445568, 0.330454, 0.955321),
                new Vec3(-0.864953, 0.159972, 0.475673),
                new Vec3(0.136160, 0.987087, -0.084373));
        assertFlange(
                Postures.degrees(-120, -75, 100, 110, -150, -95, 160),
                new Vec3(-0.166052, 0.527422, 0.468056),
                new Vec3(0.947827, -0.140582, 0.286115),
                new Vec3(0.207911, 0.952966, -0.220520));
    }

    private static void assertFlange(double[] joints, Vec3 origin, Vec3 x, Vec3 z) {
        var flange = LbrMed14.baseFromFlange(joints);
        assertEquals(0, flange.origin().distanceTo(origin), 1e-6);
        assertEquals(0, flange.rotate(Vec3.X).distanceTo(x), 1e-6);
        assertEquals(0, flange.rotate(Vec3.Z).distanceTo(z), 1e-6);
    }

    @RepeatedTest(5)
    void agreesWithTheDenavitHartenbergTable(RepetitionInfo seed) {
        double[] joints = Postures.random(new SplittableRandom(seed.getCurrentRepetition()), 2);
        double[] d = {0.3595, 0, 0.42, 0, 0.4, 0, 0.126};
        double[] alpha = Postures.degrees(-90, 90, 90, -90, -90, 90, 0);
        Pose<Frame.Base, Frame.Flange> expected = Pose.identity();
        for (int i = 0; i < JOINTS; i++) {
            Rotation turn = Rotation.exp(Vec3.Z.times(joints[i])).times(Rotation.exp(Vec3.X.times(alpha[i])));
            expected = expected.times(new Pose<>(turn, Vec3.Z.times(d[i])));
        }

        var flange = LbrMed14.baseFromFlange(joints);

        assertEquals(0, flange.origin().distanceTo(expected.origin()), 1e-12);
        assertEquals(0, flange.rotation().angleTo(expected.rotation()), 1e-12);
    }

    @RepeatedTest(5)
    void theJacobianIsTheDerivativeOfThePose(RepetitionInfo seed) {
        var random = new SplittableRandom(seed.getCurrentRepetition());
        double[] joints = Postures.random(random, 2);
        double[] speeds = Postures.random(random, 1);
        var before = LbrMed14.baseFromFlange(Postures.plus(joints, -5e-7, speeds));
        var after = LbrMed14.baseFromFlange(Postures.plus(joints, 5e-7, speeds));
        Vec3 v = after.origin().minus(before.origin()).times(1e6);
        Vec3 w = after.rotation().times(before.rotation().inverse()).log().times(1e6);

        double[] twist = new double[6];
        chain.moveTo(joints);
        chain.twist(speeds, twist);

        assertArrayEquals(new double[] {v.x(), v.y(), v.z(), w.x(), w.y(), w.z()}, twist, 1e-7);
    }

    @Test
    void aWrenchAndItsJointTorquesDoTheSameWork() {
        var random = new SplittableRandom(1);
        chain.moveTo(Postures.random(random, 2));
        double[] speeds = Postures.random(random, 1);
        double[] wrench = new double[6];
        double[] twist = new double[6];
        double[] torques = new double[JOINTS];

        chain.rotateToBase(new double[] {1, 2, 3, 4, 5, 6}, wrench);
        chain.jointTorques(wrench, torques);
        chain.twist(speeds, twist);

        Vec3 f = chain.baseFromFlange().rotate(new Vec3(1, 2, 3));
        Vec3 m = chain.baseFromFlange().rotate(new Vec3(4, 5, 6));
        assertArrayEquals(new double[] {f.x(), f.y(), f.z(), m.x(), m.y(), m.z()}, wrench, 1e-12);
        assertEquals(Postures.dot(wrench, twist), Postures.dot(torques, speeds), 1e-12);
    }
}
