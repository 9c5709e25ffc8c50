package org.sonodrill.operation.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class DrillFitsTest {
    static void assertRejected(String words, Executable fit) {
        String reason = assertThrows(Rejection.class, fit).getMessage();
        assertTrue(reason.contains(words), reason);
    }

    @Test
    void findsAnyTipWithinItsBound() {
        for (int seed = 0; seed < 10; seed++) {
            var motions = new Motions(seed);
            PivotFit fit = PivotFit.of(motions.cone(28));

            assertEquals(0, fit.tipInMarker().distanceTo(motions.tipInMarker), 0.0001);
            assertTrue(fit.doubt().bound() > 0.0001 && fit.doubt().bound() < 0.0008, fit.summary());
        }
    }

    @Test
    void leavesOutPosesInWhichTheTipHasJumped() {
        var motions = new Motions(1);
        List<Pose<Tracker, Marker>> poses = new ArrayList<>(motions.cone(28));
        for (int n = 60; n < 80; n++) {
            poses.set(
                    n, new Pose<>(poses.get(n).rotation(), poses.get(n).origin().plus(Vec3.X.times(0.01))));
        }

        PivotFit fit = PivotFit.of(poses);

        assertEquals(20, fit.strays());
        assertEquals(0, fit.tipInMarker().distanceTo(motions.tipInMarker), 0.0001);
    }

    @Test
    void rejectsAMarkerThatSlipsByAMillimetre() {
        for (int seed = 0; seed < 10; seed++) {
            var motions = new Motions(seed);
            List<Pose<Tracker, Marker>> poses = motions.cone(28);
            var slip = new Pose<Marker, Marker>(
                    Rotation.IDENTITY, motions.vector(1).unit().times(0.001));
            int from = 50 + 10 * seed;

            assertRejected(
                    "slipped",
                    () -> PivotFit.of(IntStream.range(0, poses.size())
                            .mapToObj(
                                    n -> n < from ? poses.get(n) : poses.get(n).times(slip))
                            .toList()));
        }
    }

    @Test
    void rejectsANarrowConeAndASwingInOnePlane() {
        var motions = new Motions(2);
        Vec3 hinge = motions.tipInMarker.perpendicular();

        assertRejected("too little motion", () -> PivotFit.of(motions.cone(5)));
        assertRejected(
                "too little motion",
                () -> PivotFit.of(motions.aboutTip(200, n -> hinge.times(0.6 * Math.sin(n * 0.1)))));
    }

    @Test
    void findsAnAxisThatDoesNotRunThroughTheMarker() {
        for (int seed = 0; seed < 10; seed++) {
            var motions = new Motions(seed);
            Vec3 axis = motions.tipInMarker.plus(motions.vector(0.04)).unit();

            SpinFit fit = SpinFit.of(motions.aboutTip(100, n -> axis.times(Math.sin(n * 0.1))), motions.tipInMarker);

            assertEquals(
                    0,
                    fit.axisInMarker().angleTo(axis),
                    Math.min(Math.toRadians(0.03), fit.doubt().bound()));
        }
    }

    @Test
    void rejectsTooLittleSpinAWobbleAndABentBit() {
        var motions = new Motions(3);
        Vec3 tip = motions.tipInMarker;
        Vec3 axis = tip.unit();

        assertRejected(
                "too little motion", () -> SpinFit.of(motions.aboutTip(100, n -> axis.times(0.2 * Math.sin(n))), tip));
        assertRejected(
                "wobbled",
                () -> SpinFit.of(
                        motions.aboutTip(100, n -> axis.times(Math.sin(n * 0.1)).plus(motions.vector(0.02))), tip));
        assertRejected(
                "bent",
                () -> SpinFit.of(
                        motions.aboutTip(100, n -> axis.times(Math.sin(n * 0.1))),
                        tip.plus(axis.perpendicular().times(0.002))));
    }
}
