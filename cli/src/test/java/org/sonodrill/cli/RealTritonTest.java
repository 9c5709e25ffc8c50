package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.imaging.Grid;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;
import org.sonodrill.planning.ProbePlan;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.Slices;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import picocli.CommandLine;

@EnabledIfEnvironmentVariable(
        named = "SONODRILL_TRITON",
        matches = ".+",
        disabledReason = "needs SONODRILL_TRITON=$(deploy/triton/triton.sh start 0)")
class RealTritonTest {
    /** More than the server takes in one request. */
    private static final int SLICES = 50;

    @Test
    void tritonAndThisProcessMarkTheSamePixels() {
        Slices slices = simulatedSlices();
        var options = CommandLine.populateCommand(new DetectorOptions(), "--triton", System.getenv("SONODRILL_TRITON"));
        float[] here = new float[slices.pixels().length];
        float[] there = new float[here.length];
        try (BoneDetector inProcess = Detectors.network();
                BoneDetector triton = options.open()) {
            inProcess.detect(slices, here);
            triton.detect(slices, there);
        }

        int bone = 0;
        int different = 0;
        double largest = 0;
        for (int n = 0; n < here.length; n++) {
            bone += here[n] >= 0.5 ? 1 : 0;
            different += (here[n] >= 0.5) == (there[n] >= 0.5) ? 0 : 1;
            largest = Math.max(largest, Math.abs(here[n] - there[n]));
        }
        String figures = String.format(
                Locale.ROOT,
                "The masks differ at %d of %d pixels, of which %d are bone; the probabilities by at most %.1e.",
                different,
                here.length,
                bone,
                largest);
        System.out.println(figures);
        assertTrue(different <= here.length / 1000, figures);
        // Bone is so small a part of an image that a poor mask could agree almost everywhere.
        assertTrue(bone > here.length / 500 && different <= bone / 100, figures);
    }

    private static Slices simulatedSlices() {
        GeneratedPatient patient = SpineGenerator.generate(1);
        var planned = (PlanResult.Planned) Planner.plan(patient.ct(), patient.labels(), Level.L3, Side.LEFT);
        ProbePlan probe = planned.plan().probe();
        var scanner = new Scanner(
                patient.ct(),
                patient.labels(),
                probe.patientFromProbe(),
                probe.windowStartMetres(),
                ScannerSettings.realistic(),
                1);
        Grid grid = scanner.grid();
        int[] elevations =
                IntStream.range(0, SLICES).map(n -> n * grid.nj() / SLICES).toArray();
        byte[] volume = scanner.render(probe.patientFromProbe(), 1, elevations);
        var slices = new Slices(
                SLICES,
                grid.ni(),
                grid.nk(),
                grid.stepI().norm(),
                grid.stepK().norm(),
                new byte[SLICES * grid.ni() * grid.nk()]);
        for (int image = 0; image < SLICES; image++) {
            for (int row = 0; row < grid.nk(); row++) {
                int from = grid.offset(0, elevations[image], row);
                System.arraycopy(volume, from, slices.pixels(), slices.offset(image, row), grid.ni());
            }
        }
        return slices;
    }
}
