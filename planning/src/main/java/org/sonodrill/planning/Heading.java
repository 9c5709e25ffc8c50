package org.sonodrill.planning;

import java.util.Arrays;
import java.util.Comparator;
import org.sonodrill.geometry.Vec3;

/** The six directions of a patient, by radiology's letters. */
enum Heading {
    RIGHT('R', 1, 0, 0),
    LEFT('L', -1, 0, 0),
    FRONT('A', 0, 1, 0),
    BACK('P', 0, -1, 0),
    UPPER('S', 0, 0, 1),
    LOWER('I', 0, 0, -1);

    final char letter;
    private final int x;
    private final int y;
    private final int z;

    Heading(char letter, int x, int y, int z) {
        this.letter = letter;
        this.x = x;
        this.y = y;
        this.z = z;
    }

    /** Returns the one nearest to a direction in RAS. */
    static Heading of(Vec3 direction) {
        return Arrays.stream(values())
                .max(Comparator.comparingDouble(heading -> direction.dot(new Vec3(heading.x, heading.y, heading.z))))
                .orElseThrow();
    }
}
