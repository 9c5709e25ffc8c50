package org.sonodrill.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits delimited text into rows of cells, as RFC 4180 does, with the delimiter that the text itself uses. */
final class Rows {
    private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=(.)\"?\n");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");
    /** A name such as #4 before a delimiter begins a row. */
    private static final Pattern COMMENT = Pattern.compile("#(?!\\d++[;,\t|])");

    private static final int SAMPLE_LINES = 200;

    /**
     * A row that is not blank, without its trailing empty cells.
     *
     * @param asData what a comment holds if its # is no mark but part of a cell; empty if a space follows the #
     */
    record Row(int line, List<String> cells, boolean comment, List<String> asData) {
        String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }
    }

    private final Path file;
    private final String text;
    private final char delimiter;
    private int at;
    private int line = 1;

    private Rows(Path file, String text, char delimiter) {
        this.file = file;
        this.text = text;
        this.delimiter = delimiter;
    }

    static List<Row> split(Path file, String text) {
        Matcher hint = EXCEL_HINT.matcher(text);
        return hint.lookingAt()
                ? split(file, "\n" + text.substring(hint.end()), hint.group(1).charAt(0))
                : split(file, text, delimiterOf(text));
    }

    /** A space as the delimiter stands for any run of spaces and tabs. */
    static List<Row> split(Path file, String text, char delimiter) {
        Rows reader = new Rows(file, text, delimiter);
        List<Row> rows = new ArrayList<>();
        while (reader.at < text.length()) {
            Row row = reader.row();
            if (!row.cells().isEmpty()) {
                rows.add(row);
            }
        }
        return rows;
    }

    /** The comma comes last, because it is also a decimal mark. */
    private static char delimiterOf(String text) {
        List<String> lines = text.lines()
                .filter(line ->
                        !line.isBlank() && !COMMENT.matcher(line.strip()).lookingAt())
                .limit(SAMPLE_LINES)
                .map(line -> QUOTED.matcher(line).replaceAll("q").replace(",\t", ","))
                .toList();
        for (String candidate : List.of(";", "\t", "|", ",")) {
            if (2 * lines.stream().filter(line -> line.contains(candidate)).count() > lines.size()) {
                return candidate.equals(",") && commasAreDecimal(lines) ? ' ' : candidate.charAt(0);
            }
        }
        return ' ';
    }

    /** Commas that delimit would stand in the header too. */
    private static boolean commasAreDecimal(List<String> lines) {
        return !lines.get(0).contains(",")
                && lines.stream()
                        .filter(line -> line.contains(","))
                        .flatMap(line -> Arrays.stream(line.strip().split(" +")))
                        .allMatch(Numerals.COMMA::spells);
    }

    private Row row() {
        int first = line;
        skipPadding();
        boolean comment = text.startsWith("#", at)
                && !text.startsWith("#N/A", at)
                && (delimiter == ' ' || !text.startsWith("#" + delimiter, at));
        List<String> asData = comment ? lineAsData() : List.of();
        at += comment ? 1 : 0;
        List<String> cells = cells(comment);
        line++;
        return new Row(first, cells, comment, asData);
    }

    private List<String> lineAsData() {
        int end = text.indexOf('\n', at);
        String rest = text.substring(at, end < 0 ? text.length() : end);
        if (rest.length() == 1 || Character.isWhitespace(rest.charAt(1))) {
            return List.of();
        }
        try {
            return new Rows(file, rest, delimiter).cells(false);
        } catch (BadInputException openQuote) {
            return List.of();
        }
    }

    private List<String> cells(boolean comment) {
        List<String> cells = new ArrayList<>();
        do {
            cells.add(cell(comment));
        } while (at < text.length() && text.charAt(at++) != '\n');
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    private String cell(boolean comment) {
        skipPadding();
        String quoted = !comment && text.startsWith("\"", at) ? quoted() : "";
        int start = at;
        while (at < text.length() && !endsCell(text.charAt(at))) {
            at++;
        }
        return quoted.concat(text.substring(start, at))
                .replace('\u00a0', ' ')
                .replace("\u200b", "")
                .replace("\ufeff", "")
                .strip();
    }

    private String quoted() {
        StringBuilder content = new StringBuilder();
        while (text.startsWith("\"", at)) {
            int end = text.indexOf('"', at + 1);
            if (end < 0) {
                throw new BadInputException(file, "line " + line + " opens a quote that is never closed. Close it.");
            }
            content.append(text, at + 1, text.startsWith("\"\"", end) ? end + 1 : end);
            at = end + 1;
        }
        line += (int) content.chars().filter(c -> c == '\n').count();
        return content.toString();
    }

    private boolean endsCell(char c) {
        return c == '\n' || c == delimiter || (delimiter == ' ' && c == '\t');
    }

    private void skipPadding() {
        while (text.startsWith(" ", at) || (delimiter != '\t' && text.startsWith("\t", at))) {
            at++;
        }
    }
}
