package org.sonodrill.planning;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.planning.Patients.assertBadInput;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.store.StoredCase;

final class CaseFilesTest {
    private static final Grid GRID = Grid.covering(Vec3.ZERO, Vec3.ofMillimetres(5, 6, 7), 0.001);
    private static final Case PLAN = new Case(
            new Volume(GRID, n -> n - 100),
            new Volume(GRID, n -> n % 3 * 11),
            Level.L3,
            Side.LEFT,
            Patients.axis(0.123, 7),
            0.004,
            0.0065,
            0.0021,
            new ProbePlan(new Pose<>(Rotation.exp(new Vec3(-1.4, 0.1, 0.2)), Vec3.ofMillimetres(1, -90, 3)), 0.012),
            true);

    private Path folder = Path.of("");

    @BeforeEach
    void write(@TempDir Path temporary) {
        folder = temporary;
        CaseFiles.write(folder, PLAN);
    }

    @Test
    void onlyACaseWithAPassiveHolderNamesIt(@TempDir Path other) throws IOException {
        CaseFiles.write(other, PLAN.with(ProbeHolder.PASSIVE));

        assertEquals(ProbeHolder.PASSIVE, CaseFiles.read(other).probe().holder());
        assertEquals(5, StoredCase.read(other.resolve(CaseFiles.MARKER)).formatVersion());
        assertEquals(ProbeHolder.ARM, CaseFiles.read(folder).probe().holder());
        assertEquals(-1, Files.readString(folder.resolve(CaseFiles.MARKER)).indexOf("holder"));
    }

    @Test
    void onlyACaseForAnotherProbeNamesItAndNeedsTheNewerFormat(@TempDir Path other) throws IOException {
        var curved = new ProbePlan(PLAN.probe().patientFromProbe(), 0.012, ProbeKind.CURVED_2D);
        CaseFiles.write(
                other,
                new Case(
                        PLAN.ct(),
                        PLAN.labels(),
                        Level.L3,
                        Side.LEFT,
                        PLAN.screw(),
                        0.004,
                        0.0065,
                        0.0021,
                        curved,
                        true));

        assertEquals(curved, CaseFiles.read(other).probe());
        assertEquals(true, Files.readString(other.resolve(CaseFiles.MARKER)).contains("\"format_version\": 4"));
        assertEquals(false, Files.readString(folder.resolve(CaseFiles.MARKER)).contains("kind"));
    }

    @Test
    void readsBackWhatItWroteEvenAfterAnEditorReformatsIt() throws IOException {
        edit(text -> "\uFEFF" + text.replace("4.0,", "4,").replace("\n", "\r\n\t"));

        Case read = CaseFiles.read(folder);

        assertEquals(Level.L3, read.level());
        assertEquals(Side.LEFT, read.side());
        assertEquals(0, read.screw().entry().distanceTo(PLAN.screw().entry()), 1e-9);
        assertEquals(0, read.screw().tip().distanceTo(PLAN.screw().tip()), 1e-9);
        assertEquals(PLAN.probe(), read.probe());
        assertEquals(0.0021, read.clearanceMetres(), 1e-12);
        assertEquals(PLAN.ct().at(77), read.ct().at(77));
        assertEquals(PLAN.labels().at(77), read.labels().at(77));
    }

    @Test
    void refusesAPlanThatWasEdited() throws IOException {
        edit(text -> text.replace("left", "right"));
        assertBadInput("was edited", () -> CaseFiles.read(folder));
        edit(text -> text.replace("right", "left").replace("-13.877", "-13.977"));
        assertBadInput("was edited", () -> CaseFiles.read(folder));
    }

    @Test
    void refusesANewerFormatBeforeLookingAtItsKeys() throws IOException {
        edit(text -> text.replace("\"format_version\": 2", "\"format_version\": 7, \"rods\": []"));
        assertBadInput("format_version 7", () -> CaseFiles.read(folder));
    }

    @Test
    void namesTheFileThatIsDamagedSwappedOrMissing() throws IOException {
        Files.copy(folder.resolve("ct.nii.gz"), folder.resolve("labels.nii.gz"), StandardCopyOption.REPLACE_EXISTING);
        assertBadInput("labels.nii.gz: is damaged", () -> CaseFiles.read(folder));
        Files.delete(folder.resolve("ct.nii.gz"));
        assertBadInput("ct.nii.gz: does not exist", () -> CaseFiles.read(folder));
        edit(text -> text.substring(0, 100));
        assertBadInput("not valid JSON", () -> CaseFiles.read(folder));
        assertBadInput("does not exist", () -> CaseFiles.read(folder.resolve("other")));
    }

    @Test
    void keepsWhatTheCertificateRestsOnAndNoticesAChangeToIt() throws IOException {
        assertEquals(LabelCheck.NONE, CaseFiles.read(folder).labelCheck());
        assertEquals(Assumptions.DEFAULTS, CaseFiles.read(folder).assumptions());
        var assumed = new Assumptions(Optional.of("{\"ä\": 1}"), OptionalDouble.of(1e-5));

        CaseFiles.write(folder, PLAN.with(LabelCheck.againstCt(0.00025)).with(assumed));

        assertEquals(LabelCheck.againstCt(0.00025), CaseFiles.read(folder).labelCheck());
        assertEquals(assumed, CaseFiles.read(folder).assumptions());
        Files.writeString(folder.resolve(CaseFiles.NOISE_MODEL), "{}");
        assertBadInput("planned-noise.json: is damaged", () -> CaseFiles.read(folder));
        CaseFiles.write(folder, PLAN.with(LabelCheck.SHAPE));
        edit(text -> text.replace("shape", "ct"));
        assertBadInput("was edited", () -> CaseFiles.read(folder));
    }

    private void edit(UnaryOperator<String> change) throws IOException {
        Path file = folder.resolve(CaseFiles.MARKER);
        Files.writeString(file, change.apply(Files.readString(file)));
    }
}
