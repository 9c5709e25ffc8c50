package org.sonodrill.planning;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.BadInputException;

/** A way of numbering vertebrae. The same value means different bones in each. */
public enum Scheme {
    /** C1 is 1, L1 to L5 are 20 to 24, and the sacrum is 26. */
    VERSE("verse"),
    /** TotalSegmentator since version 2: the sacrum is 25, S1 is 26, L5 to L1 are 27 to 31, and C1 is 50. */
    TOTALSEGMENTATOR("totalsegmentator"),
    /** TotalSegmentator's version 1: L5 to L1 are 18 to 22, C1 is 41, and the sacrum is 92. */
    TOTALSEGMENTATOR_V1("totalsegmentator-v1");

    static final int SACRUM = 26;

    private final String word;

    Scheme(String word) {
        this.word = word;
    }

    /** Reads a scheme's name in any letter case; {@code totalseg} will do for {@code totalsegmentator}. */
    public static Scheme parse(String text) {
        String word = text.strip()
                .toLowerCase(Locale.ROOT)
                .replace('_', '-')
                .replaceFirst("^totalseg\\b", "totalsegmentator")
                .replaceFirst("-v2$", "");
        return Arrays.stream(values())
                .filter(scheme -> scheme.word.equals(word))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "'" + text + "' is not a label scheme; give verse, totalsegmentator or totalsegmentator-v1"));
    }

    /** Returns the VerSe value for each of this scheme's values that marks a vertebra or the sacrum. */
    Map<Integer, Integer> toVerse() {
        Map<Integer, Integer> table = new TreeMap<>(
                switch (this) {
                    case VERSE -> Map.of(SACRUM, SACRUM);
                    case TOTALSEGMENTATOR -> Map.of(25, SACRUM, 26, SACRUM);
                    case TOTALSEGMENTATOR_V1 -> Map.of(92, SACRUM);
                });
        for (Level level : Level.values()) {
            int verse = level.verseLabel();
            if (this == VERSE) {
                table.put(verse, verse);
            } else if (level != Level.T13 && level != Level.L6) {
                table.put((this == TOTALSEGMENTATOR ? 51 : 42) - verse, verse);
            }
        }
        return table;
    }

    @Override
    public String toString() {
        return word;
    }
}
