package org.sonodrill.kinematics;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class DifferentialIkTest {
    private static final Vec3 TIP = new Vec3(0, 0, 0.28);
    private static final double DT = 0.005;

    private final DifferentialIk ik = new DifferentialIk();
    private final double[] joints = LbrMed14.readyPosture();
    private final Pose<Frame.Base, Frame.Flange> start = LbrMed14.baseFromFlange(joints);

    @Test
    void solvesPosesAroundTheReadyPosture() {
        var random = new SplittableRandom(1);
        for (int n = 0; n < 100; n++) {
            var goal = LbrMed14.baseFromFlange(Postures.plus(joints, 1, Postures.random(random, 0.45)));

            var reached = LbrMed14.baseFromFlange(LbrMed14.solve(goal, joints).orElseThrow());

            assertEquals(0, reached.origin().distanceTo(goal.origin()), 1e-9);
            assertEquals(0, reached.rotation().angleTo(goal.rotation()), 1e-9);
        }
    }

    @Test
    void findsNoSolutionOutOfReach() {
        assertTrue(LbrMed14.solve(new Pose<>(start.rotation(), new Vec3(0.9, 0, 0.3)), joints)
                .isEmpty());
    }

    @Test
    void keepsTheTipOnAStraightLineWhileTheToolTurns() {
        Pose<Frame.Base, Frame.Flange> goal =
                start.times(new Pose<>(Rotation.exp(new Vec3(0.1, 0.15, 0.05)), new Vec3(-0.02, 0.01, 0.01)));
        ik.aim(joints, goal, TIP);
        for (int n = 1; n <= 200; n++) {
            ik.step(joints, n / 200.0, LbrMed14.readyPosture(), DT);

            Vec3 onLine = start.apply(TIP).towards(goal.apply(TIP), n / 200.0);
            assertEquals(0, LbrMed14.baseFromFlange(joints).apply(TIP).distanceTo(onLine), 5e-6);
        }
    }

    @Test
    void drawsTheElbowTowardsThePostureWithoutMovingTheFlange() {
        double[] posture = Postures.plus(joints, 1, Postures.degrees(-10, 0, 20, 0, -10, 0, 0));
        ik.aim(joints, start, TIP);
        for (int n = 0; n < 400; n++) {
            ik.step(joints, 1, posture, DT);
        }

        assertTrue(joints[2] > Math.toRadians(10));
        assertEquals(0, LbrMed14.baseFromFlange(joints).apply(TIP).distanceTo(start.apply(TIP)), 5e-6);
    }

    @Test
    void keepsToSpeedAndRangeEvenFromASingularityTowardsAnyGoal() {
        var random = new SplittableRandom(2);
        int stepsAtARangeLimit = 0;
        for (int trial = 0; trial < 20; trial++) {
            double[] q = new double[JOINTS];
            ik.aim(q, LbrMed14.baseFromFlange(Postures.random(random, Math.PI)), TIP);
            for (int n = 0; n < 200; n++) {
                double[] before = q.clone();
                ik.step(q, 1, before, 0.02);
                for (int i = 0; i < JOINTS; i++) {
                    assertEquals(before[i], q[i], LbrMed14.speedLimitRadiansPerSecond(i) * 0.02 + 1e-12);
                    assertEquals(0, q[i], LbrMed14.usableRangeRadians(i));
                    stepsAtARangeLimit += Math.abs(q[i]) == LbrMed14.usableRangeRadians(i) ? 1 : 0;
                }
            }
        }
        assertTrue(stepsAtARangeLimit > 0, "no trial tested the range");
    }
}
