package org.sonodrill.files;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sonodrill.files.Rows.Row;

/** Tells comments from data that begins with #, as a run named #4 and a spreadsheet's #DIV/0! do. */
final class HashRows {
    /** Spreadsheets translate their errors (#WERT!, #¡REF!, #NV), and fill a column that is too narrow with #. */
    private static final Pattern ERROR = Pattern.compile("#[¡¿]?[\\p{Lu}/0_.]++[!?]|#N/?[ABDV]|#{3,}+");

    private HashRows() {}

    /** Returns the rows below a header, less the comments. */
    static List<Row> data(List<Row> rows, int columnCount) {
        List<Row> plain = rows.stream().filter(row -> !row.comment()).toList();
        int width = plain.stream().mapToInt(row -> row.cells().size()).min().orElse(2);
        Set<String> names = plain.stream().map(row -> row.cell(0)).collect(Collectors.toSet());
        return rows.stream()
                .filter(row -> !row.comment()
                        || (looksLikeData(row.asData(), Math.min(width, columnCount), columnCount)
                                && !isCommentedOut(row.asData().get(0).substring(1), names)))
                .map(row -> row.comment() ? new Row(row.line(), row.asData(), false, List.of()) : row)
                .toList();
    }

    /** Says whether a cell holds a number, or the error that stands in for one. */
    static boolean isValue(String cell) {
        return Numerals.isNumber(cell) || ERROR.matcher(cell).matches();
    }

    private static boolean looksLikeData(List<String> cells, int width, int columnCount) {
        if (cells.size() < Math.max(1, width)) {
            return false;
        }
        if (cells.size() == 1) {
            return columnCount == 1 && ERROR.matcher(cells.get(0)).matches();
        }
        long filled = cells.stream().skip(1).filter(cell -> !cell.isEmpty()).count();
        long values = cells.stream().skip(1).filter(HashRows::isValue).count();
        return 2 * values >= filled;
    }

    /** Nobody names a run #0.25, and #A among the rows of A is one of them. */
    private static boolean isCommentedOut(String afterHash, Set<String> names) {
        return names.contains(afterHash) || (Numerals.isNumber(afterHash) && !afterHash.matches("\\d+"));
    }
}
