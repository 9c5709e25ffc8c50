package org.sonodrill.files;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apiguardian.api.API;

/** Compares the names of keys and columns as people type them. */
@API(status = API.Status.INTERNAL)
public final class Names {
    private static final int MAX_QUOTED = 60;

    private Names() {}

    /** Returns a name without its letter case, spaces and punctuation: "Time (ms)" and "time_ms" are one name. */
    public static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }

    public static String quoted(String text) {
        return '"' + (text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text) + '"';
    }

    /** Returns a sentence that offers the nearest known name. */
    public static String suggestion(String name, Collection<String> known) {
        return known.stream()
                .sorted()
                .min(Comparator.comparingInt(candidate -> distance(plain(name), plain(candidate))))
                .map(nearest -> "Did you mean " + quoted(nearest) + "?")
                .orElse("Remove it.");
    }

    /** Levenshtein's distance, except that a name which only lacks its unit is as near as can be. */
    private static int distance(String typed, String known) {
        if (known.startsWith(typed)) {
            return known.equals(typed) ? 0 : 1;
        }
        int[] row = IntStream.rangeClosed(0, known.length()).toArray();
        for (int i = 0; i < typed.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (typed.charAt(i) == known.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[known.length()];
    }
}
