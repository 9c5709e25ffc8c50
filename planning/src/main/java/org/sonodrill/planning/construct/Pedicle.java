package org.sonodrill.planning.construct;

import java.util.Comparator;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.BadInputException;

/** One place for a screw. Pedicles sort from the head down, the left first. */
public record Pedicle(Level level, Side side) implements Comparable<Pedicle> {
    /** Reads a name such as {@code L3-left}. */
    public static Pedicle parse(String name) {
        String[] parts = name.strip().split("[-_ ]", -1);
        if (parts.length != 2) {
            throw new BadInputException("'" + name + "' names no pedicle; write it as in L3-left");
        }
        return new Pedicle(Level.parse(parts[0]), Side.parse(parts[1]));
    }

    /** Returns the name of its case's folder, such as {@code L3-left}. */
    public String name() {
        return level + "-" + side;
    }

    @Override
    public int compareTo(Pedicle other) {
        return Comparator.comparing(Pedicle::level).thenComparing(Pedicle::side).compare(this, other);
    }

    @Override
    public String toString() {
        return level + " " + side;
    }
}
