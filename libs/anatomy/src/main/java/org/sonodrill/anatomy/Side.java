package org.sonodrill.anatomy;

import java.util.Locale;
import org.sonodrill.files.BadInputException;

/** The patient's own left or right. */
public enum Side {
    LEFT,
    RIGHT;

    /** Returns the sign of x on this side of the midline in RAS: −1 on the left, +1 on the right. */
    public int sign() {
        return this == LEFT ? -1 : 1;
    }

    /** Reads {@code left} or {@code right}, in either case. */
    public static Side parse(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "left" -> LEFT;
            case "right" -> RIGHT;
            default -> throw new BadInputException("'" + text + "' is not a side; give left or right");
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
