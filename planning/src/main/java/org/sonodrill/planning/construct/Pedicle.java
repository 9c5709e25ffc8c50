package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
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

    /** Reads levels such as {@code L3,L4,L5} or {@code L3-S1}, in the order given. A range leaves out T13 and L6. */
    public static List<Level> parseLevels(String text) {
        List<Level> levels = new ArrayList<>();
        for (String part : text.strip().split("\\s*[,;]\\s*", -1)) {
            List<Level> ends =
                    Stream.of(part.split("[-–]", 2)).map(Level::parse).sorted().toList();
            EnumSet.range(ends.get(0), ends.get(ends.size() - 1)).stream()
                    .filter(level -> ends.contains(level) || (level != Level.T13 && level != Level.L6))
                    .forEach(levels::add);
        }
        if (Set.copyOf(levels).size() < levels.size()) {
            throw new BadInputException("'" + text + "' names a level twice; give each once, as in L3,L4,L5");
        }
        return levels;
    }

    /** Reads {@code left}, {@code right} or {@code both}. */
    public static List<Side> parseSides(String text) {
        if (!text.strip().matches("(?i)left|right|both")) {
            throw new BadInputException("'" + text + "' is not a side; give left, right or both");
        }
        return text.strip().equalsIgnoreCase("both") ? List.of(Side.values()) : List.of(Side.parse(text));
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
