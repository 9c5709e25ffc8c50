package org.sonodrill.planning;

import java.util.Arrays;
import java.util.Locale;
import org.sonodrill.files.BadInputException;
import org.sonodrill.planning.labels.LabelScheme;

/** A way of numbering vertebrae. The same value means different bones in each. */
public enum Scheme {
    /** C1 is 1, L1 to L5 are 20 to 24, and the sacrum is 26. */
    VERSE(LabelScheme.VERSE),
    /** TotalSegmentator since version 2: the sacrum is 25, S1 is 26, L5 to L1 are 27 to 31, and C1 is 50. */
    TOTALSEGMENTATOR(LabelScheme.TOTALSEGMENTATOR),
    /** TotalSegmentator's version 1: L5 to L1 are 18 to 22, C1 is 41, and the sacrum is 92. */
    TOTALSEGMENTATOR_V1(LabelScheme.TOTALSEGMENTATOR_V1);

    private final LabelScheme table;

    Scheme(LabelScheme table) {
        this.table = table;
    }

    /** Reads a scheme's name in any letter case; {@code totalseg} will do for {@code totalsegmentator}. */
    public static Scheme parse(String text) {
        String word = text.strip()
                .toLowerCase(Locale.ROOT)
                .replace('_', '-')
                .replaceFirst("^totalseg\\b", "totalsegmentator")
                .replaceFirst("-v2$", "");
        return Arrays.stream(values())
                .filter(scheme -> scheme.toString().equals(word))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "'" + text + "' is not a label scheme; give verse, totalsegmentator or totalsegmentator-v1"));
    }

    LabelScheme table() {
        return table;
    }

    @Override
    public String toString() {
        return table.toString();
    }
}
