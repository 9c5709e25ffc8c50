package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;

class RigEditTest {
    private static final Vec3 LONGER = Vec3.X.times(0.02);

    private Path file;
    private String before;

    @BeforeEach
    void copyTheReleasesFile(@TempDir Path folder) throws IOException {
        file = Files.copy(Path.of("../release-checks/a0960c4/files/rig.yaml"), folder.resolve("rig.yaml"));
        before = Files.readString(file);
    }

    private Rig withLongerBit(double rmsMetres) {
        Rig rig = Rig.read(file);
        Pose<Frame.Marker, Frame.Drill> old = rig.drill().mounting().markerFromTool();
        return new RigEdit("pivot")
                .setTool("drill", rig.drillKnown(), new Pose<>(old.rotation(), old.apply(LONGER)))
                .note(Calibrated.DRILL_TIP, RigEdit.value(old.apply(LONGER).times(1000)), rmsMetres, 2 * rmsMetres)
                .writeTo(file);
    }

    @Test
    void aNewTipMovesOnTheFlangeTooAndTheOldFileIsKept() throws IOException {
        Vec3 expected = Rig.read(file).drill().mounting().flangeFromTool().apply(LONGER);

        Rig rig = withLongerBit(0.0001);

        assertEquals(0, rig.drill().mounting().flangeFromTool().origin().distanceTo(expected), 3e-6);
        assertEquals(before, Files.readString(file.resolveSibling("rig.yaml.bak")));
        assertTrue(Files.readString(file).contains("format_version: 2"));
        assertEquals(
                before.chars().filter(c -> c == '#').count(),
                Files.readString(file).chars().filter(c -> c == '#').count());
    }

    @Test
    void theBudgetTakesWhatWasMeasuredAndDefaultsForTheRest() {
        RigCalibration calibration = withLongerBit(0.0001).calibration();

        ErrorBudget budget = calibration.appliedTo(ErrorBudget.IDEAL);

        assertEquals(0.1, budget.written(Size.DRILL_SHIFT_RMS));
        assertEquals(0.7, budget.written(Size.PROBE_SHIFT_RMS));
        assertEquals(0, budget.written(Size.SURFACE_RMS));
        assertEquals(1.4, calibration.appliedTo(ErrorBudget.REALISTIC.scaled(2)).written(Size.PROBE_SHIFT_RMS));
        assertTrue(calibration.defaults().orElseThrow().contains("probe_face_mm"));
        assertFalse(calibration.defaults().orElseThrow().contains("drill_tip_mm"));
    }

    @Test
    void aMatrixThatIsChangedByHandLosesItsMeasurement() {
        Rig measured = withLongerBit(0.0001);
        Pose<Frame.Marker, Frame.Drill> tip = measured.drill().mounting().markerFromTool();

        RigCalibration calibration = new RigEdit("")
                .set("drill.marker_from_tool_mm", new Pose<>(tip.rotation(), tip.apply(Vec3.X.times(0.0001))))
                .writeTo(file)
                .calibration();

        assertEquals(0.3, calibration.appliedTo(ErrorBudget.IDEAL).written(Size.DRILL_SHIFT_RMS));
        assertTrue(calibration.table(List.of(Calibrated.DRILL_TIP)).contains("changed since it was measured"));
    }

    @Test
    void aResultThatMakesNoRigLeavesTheFileAsItWas() throws IOException {
        assertThrows(BadInputException.class, () -> withLongerBit(0.5));

        assertEquals(before, Files.readString(file));
    }

    @Test
    void theTemplateCanBeCalibratedButNotDrilledWith() throws IOException {
        Files.writeString(file, RigFileWriter.template());

        assertTrue(Rig.readToCalibrate(file).calibration().of(Calibrated.TIMING).isEmpty());
        String message =
                assertThrows(BadInputException.class, () -> Rig.read(file)).getMessage();
        assertTrue(message.contains("has 6 faults") && message.contains("sonodrill bench arm probe"), message);
    }
}
