package org.sonodrill.files;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.files.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.testkit.SharedData;

class TableTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time_s,x_mm\n0,-1.5\n0.25,1200\n",
                "\"Time (s)\";\"X [mm]\"\r\n0;-1,5\r\n0,25;1200\r\n",
                "TIME-S\tx mm\r0\t\u22121,5\r0,25\t1,2E+03",
                "sep=;\ntime_s;x_mm\n0;-1,5\n0,25;1.200,0\n",
                "time_s,x_mm\n0,\"-1,5\"\n\"0,25\",\"1 200\"\n",
                "time_s,x_mm\n0,-1.5\n0.25,\"1,200\"\n",
                "Breathing of pig 3, prone\n\ntime_s,x_mm\n\n0,-1.5\n,\n0.25,1200\n\n\n",
                "Recording;;\nRate;10;\n;time_s;x_mm;\n;0;-1,5;\n;0,25;1200;\n",
                "# time_s x_mm\n0.0e+00   -1.5e+00\n# pause\n 2.5e-01\t1.2e+03\n",
                "time_s x_mm\n0 -1,5\n0,25 1200\n",
                "time,x\ns,mm\n0,-1.5\n0.25,1200\n",
                ",note,x_mm,time_s\n0,\"a, \"\"b\"\"\nc\",-1.5,0\n1,,+1200,.25\n",
                "time_s | x_mm\n 0 | -1.5\u00a0\n 0.25 | 1200\n",
                "time_ms,x_m\n0,-0.0015\n250,1.2\n"
            })
    void anOrdinaryFileGivesWhatACleanOneDoes(String text) throws IOException {
        Table table = read(text);

        assertArrayEquals(new double[] {0, 0.25}, table.numbers("time", Table.SECONDS), 1e-15);
        assertArrayEquals(new double[] {-0.0015, 1.2}, table.numbers("x", Table.METRES), 1e-15);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "windows-1252"})
    void readsAnyCommonEncoding(String encoding) throws IOException {
        String mark = encoding.startsWith("UTF") ? "\ufeff" : "";
        Path file = Files.write(folder.resolve("a.csv"), (mark + "Höhe\n1,5\n2,5\n").getBytes(encoding));

        assertArrayEquals(new double[] {1.5, 2.5}, Table.read(file).numbers("HÖHE"));
    }

    @Test
    void findsColumnsAndKeepsTheFilesLineNumbers() throws IOException {
        Table table = read("Title\nRun,Time stamp\na,1\n\nb,2\n");

        assertEquals(Optional.of("timestamp"), table.find("time", "timestamp"));
        assertEquals(List.of("b"), table.where(row -> row > 0).texts("run"));
        assertEquals(
                folder.resolve("a.csv") + ": line 5, column \"Time stamp\": too late.",
                table.error(1, "timestamp", "too late.").getMessage());
    }

    @Test
    void namesTheLineAndColumnAtFault() {
        assertRefused(
                "line 3, column \"x\": \"NaN\" is not a number",
                () -> read("t,x\n0,1\n1,NaN\n2,3\n").numbers("x"));
        assertRefused(
                "line 3, column \"x\": the cell is empty",
                () -> read("t,x\n0,1\n1").numbers("x"));
        assertRefused("too large", () -> read("t,x\n0,1e999\n").numbers("x"));
        assertRefused("line 2 has 4 values", () -> read("t,x\n0,5,1,5\n").numbers("x"));
        assertRefused("line 2 opens a quote", () -> read("t,x\n0,\"1\n1,2\n"));
        assertRefused(
                "no column \"y\", only \"t\", \"x\"", () -> read("t,x\n0,1\n").numbers("y"));
        assertRefused("twice", () -> read("x,X\n0,1\n").numbers("x"));
        assertRefused("exactly one of", () -> read("x_mm,x_m\n0,1\n").numbers("x", Table.METRES));
        assertRefused("no header", () -> read("0,1\n1,2\n"));
        assertRefused("no rows", () -> read("t,x\n"));
        assertRefused("workbook", () -> read("PK\3\4\0\0"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "run,x\nA,1\n#4,2\n#5,3\n",
                "run;x\nA;1,0\n#4;2,0\n#pause\n#5;3,0\n",
                "run,x\nA,\"1,0\"\n#4,\"2,0\"\n#5,\"3,0\"\n",
                "# run x\nA 1\n#A 9\n#4 2\n# 9 9\n#5 3\n",
                "run,x\nA,1\n#new probe, \"same gel\n#4,2\n#####\n#5,3\n"
            })
    void aNameMayBeginWithAHash(String text) throws IOException {
        Table table = read(text);

        assertEquals(List.of("A", "#4", "#5"), table.texts("run"));
        assertArrayEquals(new double[] {1, 2, 3}, table.numbers("x"));
    }

    @Test
    void everyNameMayBeginWithAHash() throws IOException {
        assertEquals(List.of("#1", "#2"), read("Title\nrun,x\n#1,1\n#2,2\n").texts("run"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"#DIV/0!", "#N/A", "#NAME?", "#WERT!", "#NV", "#¡REF!", "#####"})
    void aSpreadsheetsErrorIsNoComment(String error) {
        String named = "line 2, column \"t\": \"" + error + "\" is not a number";

        assertRefused(named, () -> read("t,x\n" + error + ",1\n1,2\n2,3\n").numbers("t"));
        assertRefused(
                named,
                () -> read("t;x\n" + error + ";" + error + "\n1;2\n2;3\n").numbers("t"));
        assertRefused(named, () -> read("t\n" + error + "\n1\n2\n").numbers("t"));
    }

    @Test
    void aRowThatIsCommentedOutIsLeftOutOrAskedAbout() throws IOException {
        assertArrayEquals(
                new double[] {0, 2}, read("t,x\n0,1\n#0.5,2\n# 1,2\n2,3\n").numbers("t"));
        assertRefused("needs a space", () -> read("t,x\n0,1\n#1,2\n2,3\n").numbers("t"));
    }

    @Test
    void aRowOfTotalsIsNotTakenForData() throws IOException {
        assertRefused("line 4 looks like a row of totals", () -> read("run,x\nA,1\nA,2\nTotal,3\n"));
        assertEquals(3, read("run,x\nA,1\ntotal,2\ntotal,3\n").rowCount());
    }

    @Test
    void neverGuessesWhetherAMarkGroupsThousands() throws IOException {
        assertRefused("may group thousands", () -> read("t;x\n1;1,200\n").numbers("x"));
        assertRefused("may group thousands", () -> read("t;x\n0,5;1.200\n").numbers("x"));
        assertRefused(
                "may group thousands", () -> read("t;x\n0,5;900\n1,5;1,000\n").numbers("x"));
        assertRefused("may group thousands", () -> read("t;x\n0;900\n1;1.000\n").numbers("x"));

        assertArrayEquals(new double[] {1.2}, read("t;x\n0,5;1,200\n").numbers("x"));
        assertArrayEquals(new double[] {1.2}, read("t;x\n1;1.200\n").numbers("x"));
    }

    @Test
    void aMistypedTableIsReadOrRefusedByName() throws IOException {
        Refusals.assertSurvivesTypos(
                folder.resolve("a.csv"),
                "Title\n\"t\";x\ns;mm\n0;1,5\n1;\"2,5\"\n2;-3e2\n",
                file -> Table.read(file).numbers("x", Table.METRES));
    }

    @Test
    void readsARealBreathingTraceAndErrorLog() {
        Table trace = Table.read(SharedData.path("data/motion/201205101522-LAC-1-N-138-6.csv"));
        assertEquals(1384, trace.rowCount());
        assertEquals(138317, trace.numbers("timestamp")[1382]);
        assertEquals(64.3, trace.numbers("z")[0]);

        Table log = Table.read(SharedData.path("data/errors/ultrasound_registration_runs.csv"));
        double bias = Arrays.stream(log.numbers("measured_x", Table.METRES)).sum()
                - Arrays.stream(log.numbers("true_x", Table.METRES)).sum();
        assertEquals(20 * 239, log.rowCount());
        assertEquals(1.72e-3, bias / log.rowCount(), 0.005e-3);
    }

    private Table read(String text) throws IOException {
        return Table.read(Files.writeString(folder.resolve("a.csv"), text));
    }
}
