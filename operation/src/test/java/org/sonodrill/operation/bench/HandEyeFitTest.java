package org.sonodrill.operation.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.operation.bench.DrillFitsTest.assertRejected;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Flange;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.operation.bench.HandEyeFit.Sighting;

class HandEyeFitTest {
    private Motions motions = new Motions(0);
    private Pose<Tracker, Base> trackerFromBase = motions.pose(1, 2);
    private Pose<Flange, Marker> flangeFromMarker = motions.pose(0.05, 2);

    private List<Sighting> tour(Supplier<Pose<Flange, Flange>> move) {
        var start = new Pose<Base, Flange>(Rotation.exp(Vec3.Y.times(3)), new Vec3(0.6, 0, 0.4));
        List<Pose<Base, Flange>> postures = new ArrayList<>(List.of(start));
        Stream.generate(move).limit(10).map(start::times).forEach(postures::add);
        postures.add(start);
        return new ArrayList<>(postures.stream()
                .map(flange -> new Sighting(
                        flange, motions.seen(trackerFromBase.times(flange).times(flangeFromMarker))))
                .toList());
    }

    @Test
    void findsAnyBaseAndMarkerWithNoFirstGuess() {
        for (int seed = 0; seed < 20; seed++) {
            motions = new Motions(seed);
            trackerFromBase = motions.pose(1, 2);
            flangeFromMarker = motions.pose(0.05, 2);

            HandEyeFit fit = HandEyeFit.of(tour(() -> motions.pose(0.05, 0.25)));

            assertEquals(
                    0,
                    fit.trackerFromBase().origin().distanceTo(trackerFromBase.origin()),
                    fit.baseShift().bound());
            assertEquals(
                    0,
                    fit.trackerFromBase().rotation().angleTo(trackerFromBase.rotation()),
                    fit.baseTurn().bound());
            assertEquals(0, fit.flangeFromMarker().origin().distanceTo(flangeFromMarker.origin()), 0.0004);
            assertEquals(0, fit.baseShift().bound(), 0.002);
        }
    }

    @Test
    void rejectsTurnsAboutOneAxis() {
        assertRejected(
                "too little motion",
                () -> HandEyeFit.of(tour(() ->
                        new Pose<>(Rotation.exp(Vec3.Z.times(motions.random.nextGaussian())), motions.vector(0.05)))));
    }

    @Test
    void rejectsAMarkerThatHasSlippedOnTheWay() {
        List<Sighting> seen = tour(() -> motions.pose(0.05, 0.25));
        for (int n = 7; n < seen.size(); n++) {
            var slip = new Pose<Marker, Marker>(Rotation.IDENTITY, Vec3.Y.times(0.001));
            seen.set(
                    n,
                    new Sighting(
                            seen.get(n).baseFromFlange(),
                            seen.get(n).trackerFromMarker().times(slip)));
        }

        assertRejected("slipped", () -> HandEyeFit.of(seen));
    }

    @Test
    void rejectsJointsThatDoNotExplainTheMarker() {
        List<Sighting> seen = tour(() -> motions.pose(0.05, 0.25));
        for (int n = 1; n < seen.size() - 1; n++) {
            seen.set(
                    n,
                    new Sighting(
                            seen.get(n).baseFromFlange().times(motions.pose(0.004, 0)),
                            seen.get(n).trackerFromMarker()));
        }

        assertRejected("disagree", () -> HandEyeFit.of(seen));
    }
}
