package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.testkit.SharedData;

class CloudFilesTest {
    private static final String PCD = "# .PCD\nFIELDS i x y z\nSIZE 4 4 4 4\nTYPE U F F F\nPOINTS 2\nDATA ";
    private static final String PLY =
            " 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n";

    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5 -2 30\n4 50 30\n",
                "# a comment\r\n1.5e0\t-2\t30\t0 0 1\r\nnan\tnan\tnan\r\n4\t50\t30\t0 0 1\r\n",
                "1,5;-2;30\n4;50;30\n",
                "1,5 -2 30\n4 50 30\n",
                "//X,Y,Z\n1.5,-2,30\n4,50,30\n",
                "i,r_mm,a_mm,s_mm,file\n0,1.5,-2,30,a\n1,,,,b\n2,4,50,30,c\n",
                "0.0015 -0.002 0.03\n0.004 0.05 0.03\n"
            })
    void readsTextAsPeopleSaveIt(String text) {
        assertBothPoints(write(folder.resolve("a.xyz"), text));
    }

    @Test
    void readsPlyAndPcdInEveryEncoding() {
        // Field by field, with the second z as a copy of the four bytes before it.
        byte[] literals = floats(0, 0, 1.5f, 4, -2, 50, 30).array();
        ByteBuffer sizes =
                ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putInt(31).putInt(32);

        assertBothPoints(write(folder.resolve("a.ply"), "ply\nformat ascii", PLY, "1.5 -2 30\n4 50 30\n"));
        assertBothPoints(write(
                folder.resolve("a.ply"), "ply\nformat binary_little_endian", PLY, floats(1.5f, -2, 30, 4, 50, 30)));
        assertBothPoints(write(folder.resolve("a.pcd"), PCD, "ascii\n7 1.5 -2 30\n7 4 50 30\n"));
        assertBothPoints(write(folder.resolve("a.pcd"), PCD, "binary\n", floats(0, 1.5f, -2, 30, 0, 4, 50, 30)));
        assertBothPoints(write(
                folder.resolve("a.pcd"), PCD, "binary_compressed\n", sizes, new byte[] {27}, literals, new byte[] {64, 3
                }));
    }

    @Test
    void keepsTheSystemThatAFileStates() {
        Path ply = write(folder.resolve("a.ply"), "ply\ncomment SPACE=LPS\nformat ascii", PLY, "1.5 -2 30\n4 50 30\n");

        assertEquals(
                Optional.of(CoordinateSystem.LPS),
                CloudFiles.read(ply, notes::add).system());
    }

    @Test
    void refusesWhatIsNoWholeCloud() {
        assertRefused("cut short", () -> read("a.pcd", PCD, "binary\n", floats(0, 1, 2, 3, 0)));
        assertRefused("cut short", () -> read("a.pcd", PCD, "ascii\n7 1.5 -2 30\n7 4"));
        assertRefused("FIELDS", () -> read("a.pcd", PCD.replace(" z", " w"), "ascii\n"));
        assertRefused("line 2", () -> read("a.xyz", "1 2 3\n4 5\n"));
        assertRefused("no columns x, y and z", () -> read("a.csv", "i,j,k\n1,2,3\n"));
        assertRefused("no points", () -> read("a.xyz", "nan nan nan\n"));
    }

    @Test
    void readsARealCloud() {
        List<Vec3> points = CloudFiles.read(
                        SharedData.path("data/ultrasound/robotic_lumbar_phantom_points.pcd"), notes::add)
                .points();

        Vec3 mean = points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
        assertEquals(9618, points.size());
        assertEquals(0, mean.distanceTo(Vec3.ofMillimetres(1.91, -4.81, 4.72)), 1e-5);
        assertTrue(notes.isEmpty());
    }

    private CloudFiles.Stored read(String name, Object... parts) {
        return CloudFiles.read(write(folder.resolve(name), parts), notes::add);
    }

    private void assertBothPoints(Path file) {
        List<Vec3> points = CloudFiles.read(file, notes::add).points();
        assertEquals(2, points.size());
        assertEquals(0, points.get(0).distanceTo(Vec3.ofMillimetres(1.5, -2, 30)), 1e-12);
        assertEquals(0, points.get(1).distanceTo(Vec3.ofMillimetres(4, 50, 30)), 1e-12);
    }

    private static ByteBuffer floats(float... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(values);
        return bytes;
    }
}
