package org.sonodrill.files;

import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Numbers as spreadsheets spell them, with a decimal point or a decimal comma, and perhaps grouped in thousands. */
enum Numerals {
    POINT('.', ','),
    COMMA(',', '.');

    private static final int MAX_LENGTH = 400;

    private final char mark;
    private final Pattern spelling;
    private final Pattern grouping;

    Numerals(char mark, char group) {
        this.mark = mark;
        String groups = "[" + group + " '\u2019\u202f\u2009]";
        grouping = Pattern.compile(groups);
        spelling = Pattern.compile("[-+\u2212]?(?:(?:\\d++|[1-9]\\d{0,2}(?:" + groups + "\\d{3})++)(?:[" + mark
                + "]\\d*+)?|[" + mark + "]\\d++)(?:[eE][-+\u2212]?\\d++)?");
    }

    static boolean isNumber(String cell) {
        return POINT.spells(cell) || COMMA.spells(cell);
    }

    /** Returns each convention that some cell can only be read in. "1,234" proves neither, "0,5" proves the comma. */
    static Set<Numerals> provenBy(Stream<String> cells) {
        Set<Numerals> proven = EnumSet.noneOf(Numerals.class);
        cells.forEach(cell -> {
            boolean point = POINT.spells(cell);
            if (point != COMMA.spells(cell)) {
                proven.add(point ? POINT : COMMA);
            }
        });
        return proven;
    }

    boolean spells(String cell) {
        return cell.length() <= MAX_LENGTH && spelling.matcher(cell).matches();
    }

    double parse(String cell) {
        return Double.parseDouble(
                grouping.matcher(cell).replaceAll("").replace(mark, '.').replace('\u2212', '-'));
    }
}
