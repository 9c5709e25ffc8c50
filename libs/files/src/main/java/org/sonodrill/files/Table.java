package org.sonodrill.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sonodrill.files.Rows.Row;

/**
 * A table with named columns, as people save it: in any common encoding and delimiter, with decimal points or commas,
 * and perhaps with a title, comments, a row of units and blank rows. Names match whatever their letter case, spaces and
 * punctuation, so "Time (ms)" is {@code time_ms}. Rows count from 0; messages give the file's line numbers.
 */
public final class Table {
    /** Units of length for {@link #numbers(String, Map)}, which then gives metres. */
    public static final Map<String, Double> METRES = Map.of("m", 1.0, "cm", 1e-2, "mm", 1e-3);

    public static final Map<String, Double> SECONDS = Map.of("s", 1.0, "sec", 1.0, "ms", 1e-3);
    public static final Map<String, Double> RADIANS = Map.of("rad", 1.0, "mrad", 1e-3, "deg", Math.PI / 180);

    private static final int MAX_BYTES = 64 << 20;
    private static final int SAMPLE_ROWS = 200;
    private static final int MAX_LISTED = 20;

    private final Path file;
    private final List<String> columns;
    private final List<Row> rows;

    private Table(Path file, List<String> columns, List<Row> rows) {
        this.file = file;
        this.columns = columns;
        this.rows = rows;
    }

    /** Reads a table that has a header and at least one row. */
    public static Table read(Path file) {
        List<Row> all = Rows.split(file, InputFiles.text(file, MAX_BYTES));
        int header = headerOf(file, all);
        List<String> columns = new ArrayList<>(all.get(header).cells());
        List<Row> rows = new ArrayList<>(HashRows.data(all.subList(header + 1, all.size()), columns.size()));
        if (!rows.isEmpty() && holdsUnits(rows.get(0))) {
            Row units = rows.remove(0);
            for (int n = 0; n < columns.size(); n++) {
                if (!Names.plain(columns.get(n)).endsWith(Names.plain(units.cell(n)))) {
                    columns.set(n, columns.get(n) + " " + units.cell(n));
                }
            }
        }
        if (rows.isEmpty()) {
            throw new BadInputException(file, "has a header but no rows below it. Is it the right file?");
        }
        for (Row row : rows) {
            if (row.cells().size() > columns.size()) {
                throw new BadInputException(
                        file,
                        "line " + row.line() + " has " + row.cells().size() + " values, but the header on line "
                                + all.get(header).line() + " names " + columns.size() + " columns."
                                + " Name every column, and with decimal commas, separate the columns by semicolons.");
            }
        }
        refuseTotals(file, rows);
        return new Table(file, List.copyOf(columns), rows);
    }

    /** A spreadsheet's last row of totals would pass for one more run, or one more point. */
    private static void refuseTotals(Path file, List<Row> rows) {
        Row last = rows.get(rows.size() - 1);
        boolean standsAlone =
                rows.size() > 1 && !rows.get(rows.size() - 2).cell(0).equals(last.cell(0));
        if (standsAlone
                && Names.plain(last.cell(0)).matches("(grand)?totals?|sum|average|summe|ergebnis|gesamt(ergebnis)?")) {
            throw new BadInputException(
                    file,
                    "line " + last.line() + " looks like a row of totals. Delete it, or if it is data, rename "
                            + Names.quoted(last.cell(0)) + ".");
        }
    }

    /** Reads the text of a format that fixes its columns and has no header. There may be no rows. */
    public static Table withColumns(Path file, String text, List<String> columns) {
        List<Row> rows =
                Rows.split(file, text).stream().filter(row -> !row.comment()).toList();
        for (Row row : rows) {
            if (row.cells().size() > columns.size()) {
                throw new BadInputException(
                        file,
                        "line " + row.line() + " has " + row.cells().size() + " values, but at most " + columns.size()
                                + " belong there. Save it with decimal points, and with quotes around text.");
            }
        }
        return new Table(file, List.copyOf(columns), rows);
    }

    /** Returns the names as the file spells them. */
    public List<String> columns() {
        return columns;
    }

    public int rowCount() {
        return rows.size();
    }

    /** Returns the first of these names that a column has. */
    public Optional<String> find(String... names) {
        return Arrays.stream(names).filter(name -> matches(name).length > 0).findFirst();
    }

    /** Returns a table of the rows that pass a test. */
    public Table where(IntPredicate row) {
        return new Table(
                file,
                columns,
                IntStream.range(0, rows.size()).filter(row).mapToObj(rows::get).toList());
    }

    public List<String> texts(String column) {
        int index = indexOf(column);
        return rows.stream().map(row -> row.cell(index)).toList();
    }

    /** Returns a column in which every cell is a finite number. */
    public double[] numbers(String column) {
        List<String> cells = texts(column);
        Set<Numerals> proven = Numerals.provenBy(cells.stream());
        boolean ownProof = !proven.isEmpty();
        if (!ownProof && cells.stream().anyMatch(cell -> cell.contains(",") || cell.contains("."))) {
            proven = Numerals.provenBy(rows.stream().flatMap(row -> row.cells().stream()));
        }
        // 900 and then 1,000 look like thousands, whatever the commas of other columns are.
        boolean hundreds = !ownProof && cells.stream().anyMatch(cell -> cell.matches("-?[1-9]\\d\\d"));
        if (hundreds && !proven.equals(Set.of(Numerals.POINT))) {
            proven = Set.of(Numerals.values());
        }
        double[] values = new double[cells.size()];
        for (int row = 0; row < values.length; row++) {
            values[row] = number(row, column, cells.get(row), proven, ownProof);
        }
        return values;
    }

    /**
     * Returns the column whose name is a quantity and one of the units, times that unit's factor: with {@link #METRES},
     * "x" finds "x_m" or "X (mm)". The unit "" accepts the bare name.
     */
    public double[] numbers(String quantity, Map<String, Double> factorByUnit) {
        List<String> units = factorByUnit.keySet().stream().sorted().toList();
        List<String> found =
                units.stream().filter(unit -> find(quantity + unit).isPresent()).toList();
        if (found.size() != 1) {
            String names = units.stream()
                    .map(unit -> Names.quoted(unit.isEmpty() ? quantity : quantity + "_" + unit))
                    .collect(Collectors.joining(", "));
            throw new BadInputException(
                    file, "needs exactly one of the columns " + names + ", but has " + listed() + ". Rename one.");
        }
        double factor = factorByUnit.getOrDefault(found.get(0), 1.0);
        return Arrays.stream(numbers(quantity + found.get(0)))
                .map(value -> value * factor)
                .toArray();
    }

    /** Returns the error for a cell that the caller cannot accept. The problem ends in its mend. */
    public BadInputException error(int row, String column, String problem) {
        String name = find(column).isPresent() ? columns.get(indexOf(column)) : column;
        return new BadInputException(
                file, "line " + rows.get(row).line() + ", column " + Names.quoted(name) + ": " + problem);
    }

    private double number(int row, String column, String cell, Set<Numerals> proven, boolean ownProof) {
        boolean point = Numerals.POINT.spells(cell);
        boolean comma = Numerals.COMMA.spells(cell);
        if (!point && !comma) {
            String fault = cell.isEmpty() ? "the cell is empty" : Names.quoted(cell) + " is not a number";
            String comment =
                    cell.matches("#\\d+") && indexOf(column) == 0 ? " A comment needs a space after its #." : "";
            throw error(row, column, fault + ". Enter a number without a unit, or delete the row." + comment);
        }
        Numerals reading = point ? Numerals.POINT : Numerals.COMMA;
        if (point && comma && (cell.contains(",") || cell.contains("."))) {
            // "1,234" or "1.234". Only its own column can prove that the mark groups thousands.
            Numerals asDecimal = cell.contains(",") ? Numerals.COMMA : Numerals.POINT;
            reading = proven.size() == 1 ? proven.iterator().next() : Numerals.POINT;
            if (proven.size() > 1 || (reading != asDecimal && !ownProof)) {
                throw error(
                        row,
                        column,
                        "the mark in " + Names.quoted(cell) + " may be decimal or may group thousands."
                                + " Save the table with decimal points only, and without grouping.");
            }
        }
        double value = reading.parse(cell);
        if (!Double.isFinite(value)) {
            throw error(row, column, Names.quoted(cell) + " is too large. Correct it.");
        }
        return value;
    }

    private int indexOf(String column) {
        int[] matches = matches(column);
        if (matches.length == 0) {
            throw new BadInputException(
                    file, "has no column " + Names.quoted(column) + ", only " + listed() + ". Add or rename one.");
        }
        if (matches.length > 1) {
            throw new BadInputException(file, "has the column " + Names.quoted(column) + " twice. Keep one.");
        }
        return matches[0];
    }

    private int[] matches(String name) {
        String plain = Names.plain(name);
        return IntStream.range(0, columns.size())
                .filter(n -> Names.plain(columns.get(n)).equals(plain))
                .toArray();
    }

    private String listed() {
        return columns.stream().limit(MAX_LISTED).map(Names::quoted).collect(Collectors.joining(", "));
    }

    /** The header is the fullest row of words above the first typical row of numbers. It may be a comment. */
    private static int headerOf(Path file, List<Row> all) {
        long[] counts = all.stream()
                .filter(row -> !row.comment())
                .limit(SAMPLE_ROWS)
                .mapToLong(Table::numberCount)
                .filter(count -> count > 0)
                .sorted()
                .toArray();
        long typical = counts.length == 0 ? Long.MAX_VALUE : counts[counts.length / 2];
        int header = -1;
        long best = 0;
        for (int n = 0; n < all.size(); n++) {
            Row row = all.get(n);
            if (!row.comment() && numberCount(row) >= typical) {
                break;
            }
            long names = row.cells().stream().filter(cell -> !cell.isEmpty()).count();
            // A comment may be the header, as NumPy writes it, but never outranks a row of enough names.
            long rank = row.comment() ? 1 : names < typical && counts.length > 0 ? 1 : 1 + names;
            boolean later = rank == best && counts.length > 0;
            if (numberCount(row) == 0 && (header < 0 || !holdsUnits(row)) && (rank > best || later)) {
                header = n;
                best = rank;
            }
        }
        if (header < 0) {
            throw new BadInputException(file, "has no header. Add a first row that names each column.");
        }
        return header;
    }

    private static long numberCount(Row row) {
        return row.cells().stream().filter(HashRows::isValue).count();
    }

    private static boolean holdsUnits(Row row) {
        return row.cells().stream()
                .allMatch(cell -> cell.toLowerCase(Locale.ROOT).matches("\\(.*\\)|\\[.*]|-?|[cm]?m|m?s|sec|m?rad|deg"));
    }
}
