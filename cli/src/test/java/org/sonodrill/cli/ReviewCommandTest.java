package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.formats.MarkupsFiles;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.planning.CaseFiles;

class ReviewCommandTest {
    @Test
    void aCaseGoesToSlicerAndComesBackShorter(@TempDir Path folder) throws IOException {
        Path plan = DemoCase.storeIn(folder);
        Path export = folder.resolve("slicer");
        Path edited = folder.resolve("L.mrk.json");
        ScrewAxis before = CaseFiles.read(plan).screw();

        Invocation.of("review", plan, "--to-slicer", export).done();
        assertEquals(
                Main.BAD_INPUT,
                Invocation.of("review", plan, "--to-slicer", export).exit());
        assertEquals(Main.BAD_INPUT, Invocation.of("review", export).exit());
        Invocation same = Invocation.of("review", plan, "--from-slicer", export.resolve("screws.mrk.json"));
        assertTrue(same.done().out().contains("No screw differs"), same.out());

        MarkupsFiles.writeLine(edited, "L", before.entry(), before.pointAt(0.08));
        assertEquals(
                Main.FAILED,
                Invocation.of("review", plan, "--from-slicer", edited).exit());
        MarkupsFiles.writeLine(edited, "L", before.entry(), before.pointAt(before.lengthMetres() - 0.005));
        Invocation.of("review", plan, "--from-slicer", edited).done();

        assertEquals(before.lengthMetres() - 0.005, CaseFiles.read(plan).screw().lengthMetres(), 1e-6);
        assertEquals(before, CaseFiles.read(plan.resolve("earlier/1")).screw());
    }
}
