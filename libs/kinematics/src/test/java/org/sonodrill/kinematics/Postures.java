package org.sonodrill.kinematics;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Joint vectors for tests. */
final class Postures {
    private Postures() {}

    static double[] degrees(double... angles) {
        return Arrays.stream(angles).map(Math::toRadians).toArray();
    }

    static double[] random(SplittableRandom random, double bound) {
        return random.doubles(JOINTS, -bound, bound).toArray();
    }

    static double[] plus(double[] joints, double factor, double[] change) {
        return IntStream.range(0, JOINTS)
                .mapToDouble(i -> joints[i] + factor * change[i])
                .toArray();
    }

    static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
    }
}
