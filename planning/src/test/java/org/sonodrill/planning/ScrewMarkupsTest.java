package org.sonodrill.planning;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.planning.Patients.assertBadInput;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;

final class ScrewMarkupsTest {
    private final List<String> notes = new ArrayList<>();

    @Test
    void turnsRoundALineThatWasDrawnFromTheTip(@TempDir Path folder) throws IOException {
        assertLeftScrew(read(folder, "14,-5,0 F-1", "14,38,0 F-2"));
        assertEquals(1, notes.size());
    }

    @Test
    void picksTheScrewThatIsNamedForTheLevelAndSide(@TempDir Path folder) throws IOException {
        assertLeftScrew(read(
                folder,
                "-14,38,0 L3 right entry",
                "-14,-5,0 L3 right tip",
                "14,-5,0 L3 left tip",
                "14,38,0 L3 left entry",
                "14,38,-30 L4 left entry",
                "0,50,0 spinous"));
        assertEquals(List.of(), notes);
    }

    @Test
    void doesNotChooseAmongUnnamedPoints(@TempDir Path folder) {
        assertBadInput("holds 3 points", () -> read(folder, "14,38,0 a", "14,-5,0 b", "0,0,0 c"));
    }

    private static void assertLeftScrew(ScrewAxis screw) {
        assertEquals(0, screw.entry().distanceTo(Patients.axis(0, 5).entry()), 1e-9);
        assertEquals(0, screw.tip().distanceTo(Patients.axis(0, 5).tip()), 1e-9);
    }

    /** Each point is its LPS millimetres, a space and its label. */
    private ScrewAxis read(Path folder, String... points) throws IOException {
        var text = new StringBuilder(
                "# Markups fiducial file version = 4.11\n# CoordinateSystem = LPS\n# columns = id,x,y,z,label\n");
        for (String point : points) {
            text.append("p,").append(point.replaceFirst(" ", ",")).append('\n');
        }
        return ScrewMarkups.read(
                Files.writeString(folder.resolve("screw.fcsv"), text), Level.L3, Side.LEFT, notes::add);
    }
}
