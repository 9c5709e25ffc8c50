package org.sonodrill.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.testkit.SharedData;

/** The samples were written by VTK 9.7 itself, with benchmarks/peers/write_vtk_samples.py. */
class VtkTest {
    @TempDir
    Path folder;

    static Stream<Arguments> samples() {
        return Stream.of(
                        "42-ascii.vtk",
                        "42-binary.vtk",
                        "51-ascii.vtk",
                        "51-binary.vtk",
                        "ascii-none-32-little.vtp",
                        "inline-none-64-little.vtp",
                        "inline-zlib-32-little.vtp",
                        "base64-none-32-little.vtp",
                        "base64-zlib-64-big.vtp",
                        "raw-none-32-big.vtp",
                        "raw-zlib-64-little.vtp",
                        "raw-lz4-32-little.vtp")
                .map(name -> arguments(name, sample(name)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("samples")
    void readsTheSameBoxHoweverVtkWroteIt(String name, byte[] bytes) {
        assertTheBox(write(folder.resolve(name), bytes));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("samples")
    void aCutFileNeverGivesAnotherSolid(String name, byte[] bytes) {
        for (int length = 0; length < bytes.length; length += 1 + bytes.length / 150) {
            Path file = write(folder.resolve(name), Arrays.copyOf(bytes, length));
            try {
                MeshFiles.read(file, null).voxelise(0.01);
            } catch (BadInputException e) {
                continue;
            }
            assertTheBox(file);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"vtk-model/L2.vtk", "vtp-model/L2.vtp"})
    void readsSlicersModelOfAVertebra(String name) {
        JsonNode facts = Inspection.of(SharedData.path("data/reported/" + name));

        assertEquals("LPS", facts.get("coordinate_system").asText());
        assertEquals(26_432, facts.get("triangles").asInt());
        assertEquals(48_654, facts.get("volume_mm3").asDouble(), 0.5);
        double[] centroid = {21.58, -193.97, -104.98};
        IntStream.range(0, 3)
                .forEach(n -> assertEquals(
                        centroid[n], facts.get("centroid_ras_mm").get(n).asDouble(), 0.005));
    }

    @Test
    void anyBoxSurvivesAnyPiecesBlocksAndEncoding() {
        for (int seed = 0; seed < 40; seed++) {
            var random = new SplittableRandom(seed);
            Vec3 low = new Vec3(random.nextInt(-500, 500), random.nextInt(-500, 500), random.nextInt(-500, 500));
            Vec3 size = new Vec3(random.nextInt(20, 90), random.nextInt(20, 90), random.nextInt(20, 90));
            MeshSample box = MeshSample.box(low, size, 1 << random.nextInt(3));

            Mesh mesh = MeshFiles.read(write(folder.resolve("a.vtp"), vtp(box, random)), CoordinateSystem.RAS);

            assertEquals(box.triangles().size(), mesh.triangleCount(), "seed " + seed);
            assertTrue(mesh.isClosed(), "seed " + seed);
            assertEquals(size.x() * size.y() * size.z(), mesh.volumeCubicMetres() * 1e9, 1e-6, "seed " + seed);
            assertEquals(0, mesh.centroid().times(1000).distanceTo(low.plus(size.times(0.5))), 1e-9, "seed " + seed);
        }
    }

    @Test
    void readsWindowsLineEndsAndAnOldVersion() {
        String text = new String(sample("42-ascii.vtk"), ISO_8859_1);

        assertTheBox(write(folder.resolve("a.VTK"), text.replace("4.2", "2.0").replace("\n", "\r\n")));
    }

    @ParameterizedTest(name = "{3}")
    @CsvSource(
            delimiter = '|',
            value = {
                "42-ascii.vtk|SPACE=LPS|none|--mesh-space",
                "51-ascii.vtk|vtk output|SPACE=RAS|RAS and LPS",
                "51-ascii.vtk|Version 5.1|Version 6.0|only 1.0 to 5.1",
                "42-ascii.vtk|POLYDATA|STRUCTURED_POINTS|Save the image as NRRD",
                "42-ascii.vtk|POLYDATA|UNSTRUCTURED_GRID|Extract its surface",
                "42-binary.vtk|POINTS 8|POINTS 900000000|limit of 5 million",
                "42-binary.vtk|POINTS 8|POINTS 9000000|cut short",
                "42-binary.vtk|POLYGONS 2 10|POLYGONS 1 10|cut short",
                "51-ascii.vtk|0 4 8|0 9 8|out of order",
                "51-ascii.vtk|0 2 4 6 7|0 2 4 6 8|not among its 8 vertices",
                "ascii-none-32-little.vtp|0 2 4 6 7|0 2 4 6 -1|where a count or an index belongs",
                "ascii-none-32-little.vtp|Name=\"SPACE\"|Name=\"other\"|--mesh-space",
                "ascii-none-32-little.vtp|type=\"PolyData\"|type=\"ImageData\"|Save the image as NRRD",
                "raw-zlib-64-little.vtp|NumberOfPolys=\"2\"|NumberOfPolys=\"900000000\"|limit of 5 million",
                "raw-zlib-64-little.vtp|NumberOfPoints=\"8\"|NumberOfPoints=\"9000000\"|cut short",
                "raw-zlib-64-little.vtp|vtkZLib|vtkLZMA|Save it with zlib"
            })
    void refusesAndNamesTheCause(String name, String sound, String faulty, String cause) {
        String text = new String(sample(name), ISO_8859_1).replace(sound, faulty);
        Path file = write(folder.resolve(name), (Object) text.getBytes(ISO_8859_1));

        assertRefused(cause, () -> MeshFiles.read(file, null));
    }

    @Test
    void expandsNoEntity() {
        Path other = write(folder.resolve("other.txt"), "76 80 83 0");
        String text = new String(sample("ascii-none-32-little.vtp"), ISO_8859_1).replace("76 80 83 0", "&e;");
        for (String entity : List.of("\"76 80 83 0\"", "SYSTEM \"" + other.toUri() + "\"")) {
            Path file = write(folder.resolve("a.vtp"), "<!DOCTYPE VTKFile [<!ENTITY e " + entity + ">]>", text);

            assertRefused("DOCTYPE", () -> MeshFiles.read(file, null));
        }
    }

    @Test
    void noFlippedBitInCompressedPointsGoesUnnoticed() {
        byte[] sound = sample("raw-zlib-64-little.vtp");
        int refused = 0;
        for (int at = new String(sound, ISO_8859_1).indexOf("<AppendedData"); at < sound.length; at += 7) {
            byte[] bytes = sound.clone();
            bytes[at] ^= (byte) (1 << at % 8);
            try {
                assertTheBox(write(folder.resolve("a.vtp"), bytes));
            } catch (BadInputException e) {
                refused++;
            }
        }
        assertTrue(refused > 30, "only " + refused + " were refused");
    }

    @Test
    void takesAnObjApartByItsGroups() {
        MeshSample small = MeshSample.box(Vec3.ZERO, new Vec3(20, 20, 20), 1);
        List<List<Vec3>> large =
                MeshSample.box(Vec3.X.times(50), new Vec3(30, 30, 30), 1).triangles();
        Path file = write(
                folder.resolve("a.obj"),
                "g empty\n",
                group("large one", new MeshSample(large.subList(0, 5))),
                group("small", small),
                group("large one", new MeshSample(large.subList(5, 12))));

        MeshGroups mesh = MeshGroups.open(file);

        assertEquals(
                "[\"bone/large one\",\"bone/small\"]",
                Inspection.of(file).get("groups").toString());
        assertEquals(27e-6, mesh.only(mesh.groups().subList(0, 1)).mesh().volumeCubicMetres(), 1e-12);
        assertEquals(35e-6, mesh.whole().mesh().volumeCubicMetres(), 1e-12);
        assertFalse(Inspection.of(write(file, small.obj(""))).has("groups"));
        assertThrows(BadInputException.class, () -> MeshFiles.open(write(file, "g empty\n")));
    }

    private static String group(String name, MeshSample faces) {
        return new String(faces.obj(""), ISO_8859_1).replace("o bone\n", "o bone\ng " + name + "\n");
    }

    private static void assertTheBox(Path file) {
        Mesh mesh = MeshFiles.read(file, null);
        assertEquals(12, mesh.triangleCount());
        assertTrue(mesh.isClosed());
        assertEquals(24_000, mesh.volumeCubicMetres() * 1e9, 1e-6);
        assertEquals(0, mesh.centroid().distanceTo(Vec3.ofMillimetres(-20, -35, 50)), 1e-12);
    }

    private static byte[] sample(String name) {
        try (InputStream in = VtkTest.class.getResourceAsStream("/vtk/" + name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Cuts the triangles into pieces, each of polygons or of strips, and packs those into blocks of any length. */
    private static String vtp(MeshSample mesh, SplittableRandom random) {
        boolean big = random.nextBoolean();
        ByteOrder order = big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        var text = new StringBuilder("<VTKFile type='PolyData' compressor='vtkZLibDataCompressor' byte_order='"
                + (big ? "Big" : "Little") + "Endian'><PolyData>");
        for (int from = 0, to; from < mesh.triangles().size(); from = to) {
            to = random.nextInt(from, mesh.triangles().size()) + 1;
            int count = to - from;
            ByteBuffer points = ByteBuffer.allocate(72 * count).order(order);
            mesh.triangles().subList(from, to).stream()
                    .flatMap(List::stream)
                    .forEach(p -> points.putDouble(p.x()).putDouble(p.y()).putDouble(p.z()));
            ByteBuffer corners = ByteBuffer.allocate(6 * count).order(order);
            IntStream.range(0, 3 * count).forEach(n -> corners.putShort((short) n));
            ByteBuffer ends = ByteBuffer.allocate(4 * count).order(order);
            IntStream.rangeClosed(1, count).forEach(n -> ends.putInt(3 * n));
            String cells = random.nextBoolean() ? "Polys" : "Strips";
            text.append("<Piece NumberOfPoints='" + 3 * count + "' NumberOf" + cells + "='" + count + "'><Points>")
                    .append(array("Float64", "", points, random))
                    .append("</Points><" + cells + ">")
                    .append(array("UInt16", "connectivity", corners, random))
                    .append(array("Int32", "offsets", ends, random))
                    .append("</" + cells + "></Piece>");
        }
        return text + "</PolyData></VTKFile>";
    }

    private static String array(String type, String name, ByteBuffer data, SplittableRandom random) {
        byte[] bytes = join(data);
        int length = bytes.length;
        int block = random.nextInt(1 + length / 8, 2 * length);
        List<byte[]> blocks = IntStream.iterate(0, at -> at < length, at -> at + block)
                .mapToObj(at -> Samples.zlib(Arrays.copyOfRange(bytes, at, Math.min(length, at + block))))
                .toList();
        ByteBuffer header = ByteBuffer.allocate(12 + 4 * blocks.size()).order(data.order());
        header.putInt(blocks.size()).putInt(block).putInt(length % block);
        blocks.forEach(packed -> header.putInt(packed.length));
        Base64.Encoder base64 = random.nextBoolean() ? Base64.getEncoder() : Base64.getMimeEncoder();
        return "<DataArray type='" + type + "' Name='" + name + "' format='binary'>"
                + base64.encodeToString(header.array()) + base64.encodeToString(join(blocks.toArray()))
                + "</DataArray>";
    }
}
