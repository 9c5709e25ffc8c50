package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingStatus;

class PassiveRigTest {
    private static final String TEXT = RigFileWriter.withHolder(Rigs.text(Rigs.DRILL), ProbeHolder.PASSIVE);

    @TempDir
    Path folder;

    @Test
    void theProbeHasNoArmToCheck() throws IOException {
        Rig rig = Rigs.read(folder, TEXT);

        assertEquals(
                0,
                rig.probe()
                        .mounting()
                        .markerFromTool()
                        .origin()
                        .distanceTo(Rigs.PROBE.markerFromTool().origin()),
                1e-6);
        List<Finding> findings = ArmChecks.of(
                rig, ErrorBudget.IDEAL, RobotStatus.getDefaultInstance(), TrackingStatus.getDefaultInstance());
        assertEquals(
                List.of("drill arm", "drill calibration"),
                findings.stream()
                        .filter(Finding::hasFailed)
                        .map(Finding::subject)
                        .toList());
    }

    @Test
    void itsBaseIsInNeitherTheBudgetNorTheStatus() throws IOException {
        String measured =
                "calibration:\n  drill_base_mm: {value: [400, -500, 1800], rms: 0.2, bound: 0.4, method: hand-eye, date: today}\n";
        RigCalibration one = Rigs.read(folder, TEXT + measured).calibration();
        RigCalibration two = Rigs.read(folder, Rigs.text(Rigs.DRILL) + measured).calibration();

        assertEquals(0.2, one.appliedTo(ErrorBudget.REALISTIC).written(ErrorBudget.Size.BASE_SHIFT_RMS), 1e-9);
        assertTrue(two.appliedTo(ErrorBudget.REALISTIC).written(ErrorBudget.Size.BASE_SHIFT_RMS) > 0.5);
        String table = one.table(List.of(Calibrated.values()));
        assertFalse((table + one.defaults()).contains("probe_base"), table);
        assertTrue(table.contains("bench import probe"), table);
    }

    @Test
    void keysThatDoNotGoWithTheHolderAreNamed() {
        assertRefused(TEXT + "  model: iiwa7\n", "no arm");
        assertRefused(TEXT.replace("  holder: passive\n", ""), "probe.fri_listen");
        assertRefused(TEXT.replace("passive", "clamp"), "arm or passive");
        assertRefused(RigFileWriter.withProbe(TEXT, ProbeKind.LINEAR_2D, 0.0005), "needs an arm");
        assertRefused(RigFileWriter.uncalibrated(TEXT), "bench import probe");
    }

    private void assertRefused(String text, String cause) {
        var refusal = assertThrows(BadInputException.class, () -> Rigs.read(folder, text));
        assertTrue(String.valueOf(refusal.getMessage()).contains(cause), refusal.getMessage());
    }
}
