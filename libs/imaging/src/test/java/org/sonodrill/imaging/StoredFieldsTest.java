package org.sonodrill.imaging;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.geometry.Vec3;

class StoredFieldsTest {
    private static final Vec3 FAR = Vec3.ofMillimetres(12, 12, 12);
    private static final Grid VOXELS = Grid.covering(Vec3.ZERO, FAR, 0.001);
    private static final double SPACING = 0.0007;
    private static final Grid NODES = Grid.covering(Vec3.ZERO, FAR, SPACING);

    @TempDir
    Path folder;

    @Test
    void aStoredFieldIsReadAndNotWorkedOutAgain() {
        double[] workedOut = distances(ball(0.004));
        store(ball(0.004));

        try (var unused = StoredFields.readFrom(folder)) {
            assertEquals(NODES.voxelCount(), storedNodes(ball(0.004)));
            assertArrayEquals(workedOut, distances(ball(0.004)));
        }
        assertEquals(0, storedNodes(ball(0.004)));
    }

    @Test
    void anotherBonesFieldIsNotUsedEvenUnderTheRightName() throws IOException {
        store(ball(0.004));
        Path file = onlyFile();
        Files.delete(file);
        store(ball(0.003));
        Files.move(onlyFile(), file);

        try (var unused = StoredFields.readFrom(folder)) {
            assertEquals(0, storedNodes(ball(0.004)));
        }
    }

    @Test
    void aDamagedFileIsPassedOver() throws IOException {
        store(ball(0.004));
        byte[] whole = Files.readAllBytes(onlyFile());
        byte[] flipped = whole.clone();
        flipped[whole.length - 100] ^= 1;

        for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, whole.length - 1), new byte[0])) {
            Files.write(onlyFile(), damaged);
            try (var unused = StoredFields.readFrom(folder)) {
                assertEquals(0, storedNodes(ball(0.004)));
            }
        }
    }

    @Test
    void readingWritesNothing() {
        try (var unused = StoredFields.readFrom(folder.resolve("none"))) {
            assertEquals(NODES.voxelCount(), distances(ball(0.004)).length);
        }
        assertFalse(Files.exists(folder.resolve("none")));
    }

    private void store(Volume labels) {
        try (var unused = StoredFields.writeTo(folder)) {
            var unusedDistances = distances(labels);
        }
    }

    private Path onlyFile() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.findAny().orElseThrow();
        }
    }

    /** Returns 0 if the field would have to be worked out. */
    private static int storedNodes(Volume labels) {
        return StoredFields.distances(new SmoothMask(labels, label -> label > 0, NODES), NODES, () -> new float[0])
                .length;
    }

    private static double[] distances(Volume labels) {
        DistanceField field = DistanceField.of(labels, label -> label > 0, Vec3.ZERO, FAR, SPACING);
        return IntStream.range(0, NODES.voxelCount())
                .mapToDouble(n -> field.at(pointOf(NODES, n)))
                .toArray();
    }

    private static Volume ball(double radiusMetres) {
        return new Volume(VOXELS, n -> pointOf(VOXELS, n).distanceTo(FAR.times(0.5)) < radiusMetres ? 1 : 0);
    }

    private static Vec3 pointOf(Grid grid, int n) {
        int row = n / grid.ni();
        int slice = row / grid.nj();
        return grid.pointAt(n % grid.ni(), row % grid.nj(), slice);
    }
}
