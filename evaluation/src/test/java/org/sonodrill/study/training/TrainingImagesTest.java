package org.sonodrill.study.training;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;

class TrainingImagesTest {
    @Test
    void exportedLabelsLieOnTheEchoesOfTheirImages(@TempDir Path folder) throws IOException {
        assertEquals(240, TrainingImages.export(folder, 1000, 1, false, done -> {}));

        assertEquals(
                2, Json.readTree(folder.resolve("images.json")).get("band_mm").asDouble());
        ByteBuffer pixels = array(folder.resolve("1000-images.npy"), "(240,233,167,)");
        FloatBuffer rows = array(folder.resolve("1000-band.npy"), "(240,167,)").asFloatBuffer();
        int reach = 6;
        long[] brightness = new long[2 * reach + 1];
        int labelled = 0;
        for (int line = 0; line < rows.limit(); line++) {
            int row = Math.round(rows.get(line));
            if (row >= reach && row < 233 - reach) {
                labelled++;
                for (int n = 0; n < brightness.length; n++) {
                    brightness[n] += pixels.get((line / 167 * 233 + row + n - reach) * 167 + line % 167) & 0xff;
                }
            }
        }
        assertTrue(labelled > rows.limit() / 5, labelled + " lines");
        for (int n = 0; n < brightness.length; n++) {
            assertTrue(n == reach || brightness[n] < brightness[reach], (n - reach) + " rows off is brighter");
        }
    }

    @Test
    void refusesThePatientsThatAreKeptForTestingAndWritesNothing(@TempDir Path folder) {
        Path out = folder.resolve("images");
        assertThrows(BadInputException.class, () -> TrainingImages.export(out, 999, 1, false, done -> {}));
        assertThrows(BadInputException.class, () -> TrainingImages.export(out, 1000, 0, false, done -> {}));
        assertFalse(Files.exists(out));
    }

    @Test
    void theBandIsTwoMillimetresThickAndLeavesOutSteepBone() {
        float[] centres =
                BoneBand.centres(new float[] {0.04f, 0.05f, Float.NaN}, new float[] {0.58f, 0.57f, Float.NaN});
        assertArrayEquals(new float[] {0.04f, Float.NaN, Float.NaN}, centres);
        assertTrue(BoneBand.covers(0.04, 0.0391) && BoneBand.covers(0.04, 0.0409));
        assertFalse(BoneBand.covers(0.04, 0.0389) || BoneBand.covers(0.04, 0.0411));
        assertFalse(BoneBand.covers(Float.NaN, 0.04));
    }

    private static ByteBuffer array(Path file, String shape) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        int start = 10 + bytes.getShort(8);
        assertTrue(new String(bytes.array(), 0, start, StandardCharsets.ISO_8859_1).contains(shape));
        return bytes.position(start).slice().order(ByteOrder.LITTLE_ENDIAN);
    }
}
