package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import org.sonodrill.files.BadInputException;

/** The named values of a text header. Names match in any letter case, and with or without their spaces. */
final class Fields {
    private static final int MAX_QUOTED = 60;

    private final Path file;
    private final Map<String, Map.Entry<String, String>> values = new LinkedHashMap<>();

    Fields(Path file) {
        this.file = file;
    }

    /** Quotes text from a file for a message, which stays one short line whatever the file holds. */
    static String quoted(String text) {
        String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
        return '"' + shown.replaceAll("\\p{Cc}", "?") + '"';
    }

    static String[] words(String text) {
        // A regular expression here would take most of the time that a text mesh needs.
        StringTokenizer tokens = new StringTokenizer(text);
        String[] words = new String[tokens.countTokens()];
        Arrays.setAll(words, n -> tokens.nextToken());
        return words;
    }

    /** Parses as C does, and not as Java does, to which "1f" is a number. */
    static double parse(String word) {
        char last = word.isEmpty() ? ' ' : word.charAt(word.length() - 1);
        if ((last >= '0' && last <= '9') || last == '.') {
            return Double.parseDouble(word);
        }
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "nan", "-nan" -> Double.NaN;
            case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default -> throw new NumberFormatException(word);
        };
    }

    /** Adds a field that may be repeated only with the same value. */
    void putOnce(String name, String value) {
        var before = values.put(key(name), Map.entry(name, value));
        if (before != null && !before.getValue().equals(value)) {
            throw new BadInputException(file, "gives " + quoted(name) + " twice in its header. Keep one.");
        }
    }

    void put(String name, String value) {
        values.put(key(name), Map.entry(name, value));
    }

    Optional<String> text(String name) {
        return Optional.ofNullable(values.get(key(name))).map(Map.Entry::getValue);
    }

    /** Returns the first of some synonyms that the header uses, or else the first. */
    String oneOf(String... names) {
        return Arrays.stream(names).filter(this::has).findFirst().orElse(names[0]);
    }

    boolean has(String name) {
        return values.containsKey(key(name));
    }

    /** Returns every field, as the file spells it. */
    Collection<Map.Entry<String, String>> all() {
        return values.values();
    }

    Path file() {
        return file;
    }

    String required(String name) {
        return text(name)
                .orElseThrow(() -> new BadInputException(
                        file, "has no " + quoted(name) + " in its header, which may be cut short. Export it again."));
    }

    double[] numbers(String name, int count) {
        return numbers(name, required(name), count);
    }

    /** Parses a part of a field's value. */
    double[] numbers(String name, String text, int count) {
        try {
            double[] numbers =
                    Arrays.stream(words(text)).mapToDouble(Fields::parse).toArray();
            if (numbers.length == count) {
                return numbers;
            }
        } catch (NumberFormatException e) {
            throw invalid(name, "numbers with decimal points");
        }
        throw invalid(name, count == 1 ? "one number" : count + " numbers");
    }

    long[] wholes(String name, int count) {
        double[] numbers = numbers(name, count);
        if (Arrays.stream(numbers).anyMatch(number -> number != Math.rint(number))) {
            throw invalid(name, "whole numbers");
        }
        return Arrays.stream(numbers).mapToLong(number -> (long) number).toArray();
    }

    long whole(String name, long min, long max) {
        long value = wholes(name, 1)[0];
        if (value < min || value > max) {
            throw invalid(name, "a number from " + min + " to " + max);
        }
        return value;
    }

    long wholeOr(long absent, String name, long min, long max) {
        return has(name) ? whole(name, min, max) : absent;
    }

    BadInputException invalid(String name, String expected) {
        return new BadInputException(
                file,
                "has " + quoted(text(name).orElse("")) + " for " + quoted(name) + " in its header, instead of "
                        + expected + ". Correct it, or export the file again.");
    }

    private static String key(String name) {
        return name.toLowerCase(Locale.ROOT).replace(" ", "");
    }
}
