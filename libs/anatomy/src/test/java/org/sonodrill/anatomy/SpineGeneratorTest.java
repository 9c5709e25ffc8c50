package org.sonodrill.anatomy;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

class SpineGeneratorTest {
    private static final List<GeneratedPatient> PATIENTS =
            LongStream.of(1, 2, -3).mapToObj(SpineGenerator::generate).toList();
    private static final List<Level> LUMBAR = List.of(Level.L1, Level.L2, Level.L3, Level.L4, Level.L5);

    @Test
    void aSeedAlwaysGivesTheSamePatient() {
        GeneratedPatient again = SpineGenerator.generate(1);

        assertEquals(PATIENTS.get(0).ct().grid(), again.labels().grid());
        assertArrayEquals(values(PATIENTS.get(0).ct()), values(again.ct()));
        assertArrayEquals(values(PATIENTS.get(0).labels()), values(again.labels()));
    }

    @Test
    void patientsDiffer() {
        assertEquals(
                3,
                PATIENTS.stream()
                        .map(p -> voxels(p, Level.L3).size())
                        .distinct()
                        .count());
    }

    @Test
    void vertebraeAreOfAdultSizeAndInOrder() {
        for (GeneratedPatient patient : PATIENTS) {
            double aboveZ = centre(voxels(patient, Level.T12)).z();
            for (Level level : LUMBAR) {
                List<Vec3> voxels = voxels(patient, level);
                assertBetween(28, 85, voxels.size() / 1000.0, level + " volume, cm³");
                assertBetween(18, 46, 1000 * (aboveZ - centre(voxels).z()), level + " below the last, mm");
                aboveZ = centre(voxels).z();
            }
        }
    }

    @Test
    void laminaeLieWithinReachOfTheProbe() {
        for (GeneratedPatient patient : PATIENTS) {
            for (Level level : LUMBAR) {
                List<Vec3> voxels = voxels(patient, level);
                double laminaX = centre(voxels).x() - 0.012;
                Vec3 lamina = voxels.stream()
                        .filter(point -> Math.abs(point.x() - laminaX) <= 0.0005)
                        .min(Comparator.comparingDouble(Vec3::y))
                        .orElseThrow();

                Vec3 skin =
                        Skin.of(patient.ct()).crossing(lamina, Vec3.Y.times(-1)).orElseThrow();

                assertBetween(20, 90, 1000 * skin.distanceTo(lamina), level + " under the skin, mm");
            }
        }
    }

    @Test
    void theCtShowsBoneThatHasNoLabelAsRealOnesDo() {
        for (GeneratedPatient patient : PATIENTS) {
            long unlabelled = IntStream.range(0, patient.ct().grid().voxelCount())
                    .filter(n -> patient.labels().at(n) == 0 && patient.ct().at(n) > 350)
                    .count();
            double meanHu = voxels(patient, Level.L3).stream()
                    .mapToDouble(patient.ct()::interpolate)
                    .average()
                    .orElseThrow();

            assertTrue(unlabelled > 5000, "the sacrum and ribs have " + unlabelled + " dense voxels");
            assertBetween(200, 550, meanHu, "L3, HU");
        }
    }

    private static List<Vec3> voxels(GeneratedPatient patient, Level level) {
        Box box = Box.of(patient.labels().grid());
        int label = level.verseLabel();
        List<Vec3> points = new ArrayList<>();
        box.forEach((x, y, z) -> {
            if (patient.labels().at(box.offset(x, y, z)) == label) {
                points.add(Vec3.ofMillimetres(x, y, z));
            }
        });
        return points;
    }

    private static Vec3 centre(List<Vec3> points) {
        return points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
    }

    private static int[] values(Volume volume) {
        return IntStream.range(0, volume.grid().voxelCount())
                .map(n -> (int) volume.at(n))
                .toArray();
    }

    private static void assertBetween(double low, double high, double value, String what) {
        assertTrue(value >= low && value <= high, what + ": " + value);
    }
}
