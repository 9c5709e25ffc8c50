package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;

class MarkupsTest {
    private static final Vec3 ENTRY = Vec3.ofMillimetres(21.5, -60, 7);
    private static final Vec3 TIP = Vec3.ofMillimetres(9, -18.25, 8);

    static final String JSON = """
            {"@schema": "markups-schema-v1.0.3.json#", "markups": [{"type": "Line", "coordinateSystem": "LPS",
              "controlPoints": [
                {"label": "entry", "position": [-21.5, 60, 7], "positionStatus": "defined"},
                {"label": "unplaced", "position": "", "positionStatus": "undefined"},
                {"label": "tip", "position": [-9, 18.25, 8]}]}]}
            """;

    static final String FCSV = """
            # Markups fiducial file version = 5.6
            # CoordinateSystem = LPS
            # columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID
            1,-21.5,60,7,0,0,0,1,1,1,0,entry,"skin, ""left"" side",,2,0
            2,,,,0,0,0,1,1,1,0,unplaced,,,0,0
            3,-9,18.25,8,0,0,0,1,1,1,0,tip,,\r,2,0
            """;

    @TempDir
    Path folder;

    @Test
    void readsJsonInEitherSystemAndUnit() {
        assertIsTheScrew("a.mrk.json", JSON);
        assertIsTheScrew("a.mrk.json", JSON.replace("\"coordinateSystem\": \"LPS\",", ""));
        assertIsTheScrew(
                "a.json",
                JSON.replace("LPS", "RAS").replace("-21.5, ", "21.5, -").replace("-9, ", "9, -"));
        assertIsTheScrew(
                "a.json",
                JSON.replace("-21.5, 60, 7", "-21500, 60000, 7000")
                        .replace("-9, 18.25, 8", "-9000, 18250, 8000")
                        .replace("\"Line\"", "\"Line\", \"coordinateUnits\": [\"um\", \"UCUM\", \"micrometer\"]"));
    }

    @Test
    void readsFcsvOfEveryAge() {
        String ras = FCSV.replace("-21.5,", "21.5,-").replace("-9,", "9,-");
        assertIsTheScrew("a.fcsv", FCSV);
        assertIsTheScrew("a.fcsv", FCSV.replace("LPS", "1"));
        assertIsTheScrew("a.fcsv", ras.replace("LPS", "0"));
        assertIsTheScrew("a.fcsv", ras.replace("5.6", "4.10").replaceAll("# Coord.*\n", ""));
        assertIsTheScrew("a.fcsv", """
                # Fiducial List file C:/cases/screw.fcsv
                # version = 2
                # columns = label,x,y,z,sel,vis
                entry,21.5,-60,7,1,1
                tip,9,-18.25,8,1,1
                """);
    }

    @Test
    void readsAnFcsvThatASpreadsheetSaved() {
        String saved = FCSV.replace(',', ';')
                .replace('.', ',')
                .replace("LPS", "LPS;;;;")
                .replace("\n", "\r\n");

        assertIsTheScrew("a.fcsv", saved.getBytes(StandardCharsets.UTF_16));
    }

    @Test
    void readsATableOfControlPoints() {
        assertIsTheScrew("a.csv", "label,l,p,s,defined\nentry,-21.5,60,7,1\nx,0,0,0,0\ntip,-9,18.25,8,1\n");
        assertIsTheScrew("a.tsv", "Label\tR\tA\tS\nentry\t21.5\t-60\t7\ntip\t9\t-18.25\t8\n");
    }

    @Test
    void neverGuessesTheCoordinateSystem() {
        assertRefused("left and right", () -> read("a.fcsv", FCSV.replaceAll("# Coord.*\n", "")));
        assertRefused("RAS or LPS", () -> read("a.fcsv", FCSV.replace("LPS", "2")));
        assertRefused("twice", () -> read("a.fcsv", FCSV + FCSV.replace("LPS", "RAS")));
        assertRefused(
                "left and right", () -> read("a.json", JSON.replace("coordinateSystem\": \"LPS", "space\": \"RAS")));
        assertRefused("coordinate system", () -> read("a.csv", "label,x,y,z\na,1,2,3\n"));
    }

    @Test
    void namesThePointAtFault() {
        assertRefused("point 3", () -> read("a.json", JSON.replace("18.25, 8", "18.25")));
        assertRefused("line 6, column \"y\"", () -> read("a.fcsv", FCSV.replace("18.25", "n/a")));
        assertRefused("line 4 has 17 values", () -> read("a.fcsv", FCSV.replace("21.5", "21,5")));
    }

    @Test
    void writesALineInLpsMillimetresAsSlicerDoes() {
        Path file = folder.resolve("screw.mrk.json");

        MarkupsFiles.writeLine(file, "L2 right", ENTRY, TIP);

        assertEquals(
                "[-21.5,60.0,7.0]",
                Json.readTree(file).at("/markups/0/controlPoints/0/position").toString());
        Markup line = MarkupsFiles.read(file).get(0);
        assertEquals(
                List.of("Line", "L2 right", "LPS"),
                List.of(line.type(), line.name(), line.storedIn().name()));
        assertIsTheScrew(line);
    }

    private void assertIsTheScrew(String name, Object content) {
        assertIsTheScrew(read(name, content));
    }

    private static void assertIsTheScrew(Markup markup) {
        assertEquals(
                List.of("entry", "tip"),
                markup.points().stream().map(Markup.Point::label).toList());
        assertEquals(0, markup.points().get(0).position().distanceTo(ENTRY), 1e-12);
        assertEquals(0, markup.points().get(1).position().distanceTo(TIP), 1e-12);
    }

    private Markup read(String name, Object content) {
        return MarkupsFiles.read(write(folder.resolve(name), content)).get(0);
    }
}
