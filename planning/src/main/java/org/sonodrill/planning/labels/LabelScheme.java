package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.Level;

/** The table behind each way of numbering vertebrae. */
@API(status = INTERNAL)
public enum LabelScheme {
    VERSE,
    TOTALSEGMENTATOR,
    TOTALSEGMENTATOR_V1;

    static final int SACRUM = 26;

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
            } else if (level != Level.T13 && level != Level.L6 && level != Level.S1) {
                table.put((this == TOTALSEGMENTATOR ? 51 : 42) - verse, verse);
            }
        }
        return table;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
