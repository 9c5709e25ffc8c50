package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.CoordinateSystem.LPS;
import static org.sonodrill.formats.CoordinateSystem.RAS;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

class MeshTest {
    private static final Vec3 LOW = new Vec3(10, -40, 100);
    private static final Vec3 SIZE = new Vec3(16, 24, 32);
    private static final MeshSample BOX = MeshSample.box(LOW, SIZE, 1);

    @TempDir
    Path folder;

    @Test
    void everyFormatPutsTheBoxOnThePatientsRight() {
        for (Path file : inEveryFormat(BOX.moved(Samples::lps), "3D Slicer output. SPACE=LPS")) {
            assertIsTheBox(MeshFiles.read(file, null));
        }
        for (Path file : inEveryFormat(BOX, "SPACE=RAS")) {
            Mesh mesh = MeshFiles.read(file, LPS);
            assertIsTheBox(mesh);
            assertTrue(mesh.warnings().get(0).contains("states that it is in RAS"));
        }
    }

    @Test
    void asksForTheCoordinateSystemWhereNoneIsStated() {
        for (Path file : inEveryFormat(BOX.moved(Samples::lps), "bone")) {
            assertRefused("--mesh-space", () -> MeshFiles.read(file, null));
            assertIsTheBox(MeshFiles.read(file, LPS));
        }
    }

    @Test
    void noticesMetresAndHonoursAStatedUnitThatIsCredible() {
        Mesh inMetres = read(BOX.moved(p -> p.times(1e-3)), "");
        assertIsTheBox(inMetres);
        assertTrue(inMetres.warnings().get(0).contains("metres"));

        assertIsTheBox(read(BOX.moved(p -> p.times(0.1)), "Units: cm"));
        assertIsTheBox(read(BOX, "units = meters"));
    }

    @Test
    void readsPolygonsAndTriangleStrips() {
        String corners = "0 0 0\n20 0 0\n0 20 0\n20 20 0\n0 0 20\n";
        String faces = "f 1 3 4 2\nf 1 2 5\nf 2 4 5\nf 4 3 5\nf 3 1 5\n";
        Path pyramid = write(folder.resolve("a.OBJ"), corners.replaceAll("(?m)^", "v "), faces);
        Path strips = write(folder.resolve("a.ply"), """
                ply
                format ascii 1.0
                element vertex 5
                property int x
                property int y
                property int z
                element tristrips 1
                property list int int vertex_indices
                end_header
                """, corners, "11 1 0 3 2 4 0 1 -1 1 3 4\n");

        for (Path file : List.of(pyramid, strips)) {
            Mesh mesh = MeshFiles.read(file, RAS);
            assertTrue(mesh.isClosed());
            assertEquals(8000 / 3.0, mesh.volumeCubicMetres() * 1e9, 1e-6);
        }
    }

    @Test
    void fillsExactlyTheVoxelsInsideATurnedBox() {
        Rotation turn = Rotation.exp(new Vec3(0.3, 0.5, -0.2));

        Volume filled =
                read(MeshSample.box(LOW, SIZE, 4).moved(turn::apply), "").voxelise(1.3e-3);

        Grid grid = filled.grid();
        int checked = 0;
        for (int n = 0; n < grid.voxelCount(); n++) {
            double depth = depthIn(LOW, turn.inverse().apply(millimetresAt(grid, n)));
            if (Math.abs(depth) > 1e-3) {
                assertEquals(depth > 0 ? 1 : 0, filled.at(n));
                checked += depth > 0 ? 1 : 0;
            }
        }
        assertEquals(16 * 24 * 32 / Math.pow(1.3, 3), checked, 30);
    }

    @Test
    void columnsThroughEdgesAndCornersCrossOnce() {
        var grid = Grid.covering(Vec3.ofMillimetres(8, -42, 98.5), Vec3.ofMillimetres(28, -14, 134), 1e-3);

        Volume filled = read(MeshSample.box(LOW, SIZE, 8), "").voxelise(grid);

        assertEquals(
                16 * 24 * 32,
                IntStream.range(0, grid.voxelCount()).mapToDouble(filled::at).sum());
    }

    @Test
    void smallDefectsChangeNoVoxel() {
        List<List<Vec3>> triangles =
                new ArrayList<>(MeshSample.box(LOW, SIZE, 8).triangles());
        for (int n = 0; n < triangles.size(); n += 5) {
            List<Vec3> t = triangles.get(n);
            triangles.set(n, List.of(t.get(1), t.get(0), t.get(2)));
        }
        triangles.add(triangles.get(301));
        triangles.add(List.of(LOW, LOW, LOW.plus(SIZE)));
        triangles.remove(700);
        triangles.remove(290);
        Mesh mesh = read(new MeshSample(triangles), "");

        assertFalse(mesh.isClosed());
        assertEquals(16 * 24 * 32, mesh.volumeCubicMetres() * 1e9, 1e-6);
        assertFills(mesh, p -> depthIn(LOW, p) > 0);
    }

    @Test
    void overlappingShellsMakeOneSolid() {
        Vec3 shifted = LOW.plus(new Vec3(3, 5, 7));
        List<List<Vec3>> triangles = new ArrayList<>(BOX.triangles());
        triangles.addAll(MeshSample.box(shifted, SIZE, 1).triangles());

        assertFills(read(new MeshSample(triangles), ""), p -> depthIn(LOW, p) > 0 || depthIn(shifted, p) > 0);
    }

    @Test
    void anOpenSurfaceHasNoInside() {
        Mesh lidless = read(new MeshSample(BOX.triangles().subList(0, 10)), "");

        assertRefused("is an open surface", () -> lidless.voxelise(1e-3));
    }

    @Test
    void refusesEveryCutThroughAnStlOrPly() {
        byte[] text = BOX.textStl("");
        byte[] ply = BOX.ply("", ByteOrder.LITTLE_ENDIAN);
        for (int cut = 4; cut < 600; cut += 7) {
            int lost = cut;
            assertRefused("cut short", () -> open("a.stl", Arrays.copyOf(text, text.length - lost)));
            assertRefused("cut short", () -> open("a.stl", Arrays.copyOf(BOX.binaryStl(""), 684 - lost)));
            assertRefused("cut short", () -> open("a.ply", Arrays.copyOf(ply, ply.length - lost)));
        }
    }

    @Test
    void aRealMeshFillsTheLabelThatItWasMadeFrom() {
        Volume labels = VolumeFiles.read(SharedData.verseLabels("verse010"));

        Volume filled = MeshFiles.read(SharedData.path("data/anatomy/meshes/verse010_L1.ply"), null)
                .voxelise(labels.grid());

        double both = 0;
        double either = 0;
        for (int n = 0; n < labels.grid().voxelCount(); n++) {
            both += filled.at(n) == 1 && labels.at(n) == 20 ? 1 : 0;
            either += filled.at(n) == 1 || labels.at(n) == 20 ? 1 : 0;
        }
        assertTrue(both / either > 0.95, "overlap " + both / either);
    }

    private static void assertFills(Mesh mesh, Predicate<Vec3> inside) {
        var grid = Grid.covering(Vec3.ofMillimetres(7.3, -42.4, 97.7), Vec3.ofMillimetres(32, -8, 142), 1e-3);
        Volume filled = mesh.voxelise(grid);
        for (int n = 0; n < grid.voxelCount(); n++) {
            assertEquals(inside.test(millimetresAt(grid, n)) ? 1 : 0, filled.at(n));
        }
    }

    private static Vec3 millimetresAt(Grid grid, int n) {
        int j = n / grid.ni() % grid.nj();
        int k = n / grid.ni() / grid.nj();
        return grid.pointAt(n % grid.ni(), j, k).times(1000);
    }

    private static double depthIn(Vec3 low, Vec3 point) {
        Vec3 d = point.minus(low.plus(SIZE.times(0.5)));
        return Math.min(8 - Math.abs(d.x()), Math.min(12 - Math.abs(d.y()), 16 - Math.abs(d.z())));
    }

    private static void assertIsTheBox(Mesh mesh) {
        assertEquals(List.of(8, 12, true), List.of(mesh.vertexCount(), mesh.triangleCount(), mesh.isClosed()));
        assertEquals(16 * 24 * 32, mesh.volumeCubicMetres() * 1e9, 1e-6);
        assertEquals(0, mesh.centroid().distanceTo(Vec3.ofMillimetres(18, -28, 116)), 1e-9);
        assertEquals(0, mesh.low().distanceTo(Vec3.ofMillimetres(10, -40, 100)), 1e-9);
    }

    private void open(String name, byte[] bytes) {
        MeshFiles.read(write(folder.resolve(name), bytes), RAS);
    }

    private Mesh read(MeshSample sample, String remark) {
        return MeshFiles.read(write(folder.resolve("a.obj"), sample.obj(remark)), RAS);
    }

    private List<Path> inEveryFormat(MeshSample sample, String remark) {
        return List.of(
                write(folder.resolve("binary.stl"), sample.binaryStl(remark)),
                write(folder.resolve("text.STL"), sample.textStl(remark)),
                write(folder.resolve("a.obj"), sample.obj(remark)),
                write(folder.resolve("text.ply"), sample.ply(remark, null)),
                write(folder.resolve("big.ply"), sample.ply(remark, ByteOrder.BIG_ENDIAN)),
                write(folder.resolve("little.ply"), sample.ply(remark, ByteOrder.LITTLE_ENDIAN)));
    }
}
