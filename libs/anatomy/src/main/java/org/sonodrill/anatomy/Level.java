package org.sonodrill.anatomy;

import java.util.Arrays;
import java.util.Optional;
import org.sonodrill.files.BadInputException;

/** A vertebra's place in the spine, from the head down. T13 and L6 are variants that few people have. */
public enum Level {
    C1,
    C2,
    C3,
    C4,
    C5,
    C6,
    C7,
    T1,
    T2,
    T3,
    T4,
    T5,
    T6,
    T7,
    T8,
    T9,
    T10,
    T11,
    T12,
    T13,
    L1,
    L2,
    L3,
    L4,
    L5,
    L6,
    /** The top of the sacrum, which has the whole sacrum's label. */
    S1;

    /** Returns the value that marks this vertebra in VerSe labels: 1 to 26 for C1 to S1, and 28 for T13. */
    @SuppressWarnings("EnumOrdinal") // The order of the spine does not change.
    public int verseLabel() {
        if (this == T13) {
            return 28;
        }
        return compareTo(T13) < 0 ? ordinal() + 1 : ordinal();
    }

    /** Returns the level that a VerSe value marks; none for the background, the sacrum (26) and the coccyx (27). */
    public static Optional<Level> ofVerseLabel(int label) {
        return Arrays.stream(values())
                .filter(level -> level != S1 && level.verseLabel() == label)
                .findFirst();
    }

    /** Reads a name such as {@code L2}, in either case. */
    public static Level parse(String text) {
        return Arrays.stream(values())
                .filter(level -> level.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "'" + text + "' is not a vertebral level; give one of C1 to C7, T1 to T13, L1 to L6 or S1"));
    }
}
