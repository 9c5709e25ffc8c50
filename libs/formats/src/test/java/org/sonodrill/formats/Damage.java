package org.sonodrill.formats;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Seeded damage to a file: to its bytes, its numbers and its lines. */
final class Damage {
    static final int ROUNDS = Integer.getInteger("sonodrill.rounds", 80);

    private static final Pattern NUMBER = Pattern.compile("-?[\\d.]+");
    private static final Pattern LINE = Pattern.compile("[^\n]*\n");
    private static final List<String> NUMBERS = List.of(
            "", "0", "1", "2", "4", "-1", "0.5", "nan", "1e308", "1e999", "1e-320", "2147483648", "99999", "1 1");
    private static final List<String> WORDS = List.of(
            "\0\0\0\0", "\u00ff\u00ff\u00ff\u00ff", "\u00ff\u00ff\u00ff\u007f", "\0\0\u0080\u007f", "\1\0", "\n", "\"");

    private Damage() {}

    static byte[] to(byte[] sound, int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder text = new StringBuilder(new String(sound, StandardCharsets.ISO_8859_1));
        for (int blows = 1 + random.nextInt(3); blows > 0 && text.length() > 0; blows--) {
            int at = random.nextInt(text.length());
            String word = WORDS.get(random.nextInt(WORDS.size()));
            switch (random.nextInt(8)) {
                case 0 -> text.setLength(at);
                case 1 -> text.setCharAt(at, (char) random.nextInt(256));
                case 2 -> text.delete(at, at + random.nextInt(9));
                case 3, 4 -> text.replace(at & ~1, (at & ~1) + word.length(), word);
                case 5 -> replaceOne(text, LINE, "", random);
                default -> replaceOne(text, NUMBER, NUMBERS.get(random.nextInt(NUMBERS.size())), random);
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    private static void replaceOne(StringBuilder text, Pattern pattern, String with, SplittableRandom random) {
        List<MatchResult> found = pattern.matcher(text.toString()).results().toList();
        if (!found.isEmpty()) {
            MatchResult one = found.get(random.nextInt(found.size()));
            text.replace(one.start(), one.end(), with);
        }
    }
}
