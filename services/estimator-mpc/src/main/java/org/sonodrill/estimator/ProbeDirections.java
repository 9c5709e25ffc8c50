package org.sonodrill.estimator;

import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** Puts a move of the probe over the skin into the patient's directions, for the person who holds it. */
final class ProbeDirections {
    /** A hand need not do better. */
    private static final double MIN_MILLIMETRES = 2;

    private static final double MIN_DEGREES = 5;

    private ProbeDirections() {}

    /** Returns such as "20 mm cranial, 10 mm left, 90° clockwise", as seen from above the probe; or nothing. */
    static Optional<String> between(Pose<Patient, Probe> from, Pose<Patient, Probe> to, Pose<Patient, Probe> home) {
        Vec3 ras = to.origin().minus(from.origin()).times(1000);
        // By way of the tracking view, so that the cable is never wound the other way.
        double degrees = turnDegrees(home, to) - turnDegrees(home, from);
        String words = Stream.of(
                        part(ras.z(), MIN_MILLIMETRES, " mm cranial", " mm caudal"),
                        part(ras.x(), MIN_MILLIMETRES, " mm right", " mm left"),
                        part(degrees, MIN_DEGREES, "° clockwise", "° anticlockwise"))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(", "));
        return Optional.of(words).filter(any -> !any.isEmpty());
    }

    private static double turnDegrees(Pose<Patient, Probe> home, Pose<Patient, Probe> pose) {
        Vec3 along = home.inverse().rotate(pose.rotate(Vec3.X));
        return Math.toDegrees(Math.atan2(along.y(), along.x()));
    }

    private static Optional<String> part(double amount, double min, String positive, String negative) {
        return Math.abs(amount) < min
                ? Optional.empty()
                : Optional.of(Math.round(Math.abs(amount)) + (amount > 0 ? positive : negative));
    }
}
