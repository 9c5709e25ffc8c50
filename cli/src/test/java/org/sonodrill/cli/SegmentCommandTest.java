package org.sonodrill.cli;

import static java.awt.image.BufferedImage.TYPE_BYTE_GRAY;
import static java.awt.image.BufferedImage.TYPE_INT_RGB;
import static java.awt.image.BufferedImage.TYPE_USHORT_GRAY;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

/** These test the files and their geometry, so they use the classical detector, whose answer on a plain echo is exact. */
class SegmentCommandTest {
    private static final String CLASSICAL = "--detector=classical";
    private static final String POSES = "timestamp,m00,m01,m02,m03,m10,m11,m12,m13,m20,m21,m22,m23\n";

    @TempDir
    Path folder;

    private String out;
    private String err;

    @Test
    void findsTheSameEchoInGreyDeepGreyAndColourPictures() throws IOException {
        Path frames = Files.createDirectory(folder.resolve("frames"));
        picture(frames.resolve("frame9.png"), TYPE_BYTE_GRAY, 80);
        picture(frames.resolve("frame10.png"), TYPE_USHORT_GRAY, 90);
        picture(frames.resolve("frame11.bmp"), TYPE_INT_RGB, 100);

        assertEquals(0, run(frames, CLASSICAL, "--pixel-mm=0.2,0.25", "--out", file("p.csv"), "--json"), err);

        List<String> lines = Files.readAllLines(file("p.csv"));
        assertEquals(1 + 3 * 60, lines.size());
        assertEquals("i,j,k,confidence,across_mm,depth_mm,file", lines.get(0));
        assertEquals("10,80,0,1,2,20,\"frame9.png\"", lines.get(11).replace(".000", ""));
        assertEquals("10,90,1,1,2,22.500,\"frame10.png\"", lines.get(71).replace(".000", ""));
        assertEquals("10,100,2,1,2,25,\"frame11.bmp\"", lines.get(131).replace(".000", ""));
        assertTrue(out.contains("\"images_with_bone\": 3"), out);
    }

    @Test
    void withoutAPixelSizeItDrawsTheSurfaceButInventsNoLengths() throws IOException {
        Path input = picture(file("frame.png"), TYPE_BYTE_GRAY, 80);

        assertEquals(0, run(input, CLASSICAL, "--out", file("d.png"), "--out", file("p.csv")), err);

        assertTrue(err.contains("--pixel-mm"), err);
        assertEquals("i,j,k,confidence,file", Files.readAllLines(file("p.csv")).get(0));
        BufferedImage drawing = ImageIO.read(file("d.png").toFile());
        assertEquals(90 * 0x010101, drawing.getRGB(30, 20) & 0xffffff);
        assertNotEquals(drawing.getRGB(30, 80) & 255, drawing.getRGB(30, 80) >> 16 & 255);
    }

    @Test
    void aVolumesSurfaceIsPlacedInItsOwnCoordinatesWhicheverWayTheBeamRuns() throws IOException {
        for (String beam : List.of("i", "-i", "j", "-j", "k", "-k")) {
            int axis = beam.charAt(beam.length() - 1) - 'i';
            int[] size = {7, 6, 5};
            size[axis] = 150;
            var grid = new Grid(
                    size[0],
                    size[1],
                    size[2],
                    Vec3.ofMillimetres(10, -20, 30),
                    Vec3.ofMillimetres(0, 0.3, 0),
                    Vec3.ofMillimetres(-0.25, 0, 0),
                    Vec3.ofMillimetres(0, 0, 0.4));
            boolean reversed = beam.startsWith("-");
            NiftiWriter.write(file("v.nii"), new Volume(grid, n -> {
                int along = new int[] {n % size[0], n / size[0] % size[1], n / size[0] / size[1]}[axis];
                return 16 * grey(reversed ? 149 - along : along, 70);
            }));

            int exit = run(file("v.nii"), CLASSICAL, "--out", file("p.csv"), "--out", file("p.nii.gz"), "--force");

            assertEquals(0, exit, err);
            assertTrue(err.contains("along " + beam + ","), err);
            List<String> lines = Files.readAllLines(file("p.csv"));
            assertEquals(1 + grid.voxelCount() / 150, lines.size());
            Volume probabilities = VolumeFiles.read(file("p.nii.gz"));
            for (String line : lines.subList(1, lines.size())) {
                double[] v = Stream.of(line.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray();
                Vec3 ras = Vec3.ofMillimetres(v[6], v[7], v[8]);
                assertEquals(reversed ? 79 : 70, v[axis], 0.01);
                assertEquals(0, grid.pointAt(v[0], v[1], v[2]).distanceTo(ras), 2e-6);
                assertEquals(v[3], probabilities.nearest(ras, 0), 0.01);
            }
            assertEquals(0, probabilities.at(0));
        }
    }

    @Test
    void findsTheTopOfARealBoneInEveryFrameOfAPlusSequence() throws IOException {
        Path sweep = SharedData.path("data/ultrasound/plus/BoneUltrasound_L14.igs.mha");

        assertEquals(0, run(sweep, CLASSICAL, "--pixel-mm=0.085", "--out", file("p.csv")), err);

        // In every frame, the top of the bone lies within 6 mm across and 2 mm deep of column 330, row 280.
        long frames = Files.readAllLines(file("p.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .filter(v ->
                        Math.abs(Integer.parseInt(v[0]) - 330) < 70 && Math.abs(Double.parseDouble(v[1]) - 280) < 24)
                .map(v -> v[2])
                .distinct()
                .count();
        assertEquals(21, frames);
    }

    @Test
    void theSurfaceOfATrackedSweepLiesInTheVolumeThatPlusMadeOfIt() throws IOException {
        String spine = "data/ultrasound/plus/SpinePhantomFreehand";
        Path config = SharedData.path(spine + "_config.xml");
        Volume compounded = VolumeFiles.read(SharedData.path(spine + "Reconstructed.mha"));

        assertEquals(
                0,
                run(SharedData.path(spine + ".igs.mha"), CLASSICAL, "--plus-config", config, "--out", file("p.csv")));

        double[] brightness = Files.readAllLines(file("p.csv")).stream()
                .skip(1)
                .map(line -> Stream.of(line.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .mapToDouble(v -> compounded.nearest(Vec3.ofMillimetres(v[6], v[7], v[8]), 0))
                .sorted()
                .toArray();
        // That volume has a mean of 20, and an echo is nearly white.
        assertTrue(brightness.length > 1000 && brightness[brightness.length / 2] > 150);
    }

    @Test
    void aTableOfPosesPlacesEachPictureByItsName() throws IOException {
        Path frames = Files.createDirectory(folder.resolve("frames"));
        picture(frames.resolve("007.png"), TYPE_BYTE_GRAY, 80);
        picture(frames.resolve("8.png"), TYPE_BYTE_GRAY, 80);
        picture(frames.resolve("9.png"), TYPE_BYTE_GRAY, 80);
        Path poses = Files.writeString(
                file("poses.csv"), POSES + "9,0,0,1,10,1,0,0,20,0,1,0,30\n7,1,0,0,0,0,1,0,0,0,0,1,-5\n");

        assertEquals(0, run(frames, CLASSICAL, "--pixel-mm=0.2,0.25", "--poses", poses, "--out", file("p.csv")), err);

        List<String> lines = Files.readAllLines(file("p.csv")).stream()
                .map(line -> line.replace(".000", ""))
                .toList();
        assertEquals("10,80,0,1,2,20,2.100,20.125,-5,\"007.png\"", lines.get(11));
        assertEquals("10,80,1,1,2,20,,,,\"8.png\"", lines.get(71));
        assertEquals("10,80,2,1,2,20,10,22.100,50.125,\"9.png\"", lines.get(131));
        assertTrue(err.contains("1 of its 3 images have no pose"), err);
        assertRefused("--pixel-mm", frames, "--poses", poses);
        String scaled = POSES + "7,0.2,0,0,0,0,0.2,0,0,0,0,0.2,0\n";
        assertRefused("no rigid pose", frames, "--pixel-mm=0.2", "--poses", Files.writeString(poses, scaled));
        String strange = POSES + "1,1,0,0,0,0,1,0,0,0,0,1,0\n";
        assertRefused("1 poses for 3", frames, "--pixel-mm=0.2", "--poses", Files.writeString(poses, strange));
    }

    @Test
    void theDepthsAndTheThresholdDecideWhichPointsCount() throws IOException {
        Path cine = SharedData.path("data/reported/us-dicom-grey/cine.dcm");

        List<double[]> usual = points(cine);
        List<double[]> masked = points(cine, "--min-depth-mm=20", "--max-depth-mm=26");
        List<double[]> sure = points(cine, "--threshold=0.6");
        List<double[]> all = points(cine, "--threshold=0.01");

        assertTrue(usual.stream().anyMatch(v -> v[5] < 20 || v[5] > 26));
        assertTrue(masked.size() > 100 && masked.stream().allMatch(v -> v[5] >= 20 && v[5] <= 26));
        assertTrue(!sure.isEmpty() && sure.size() < usual.size() && usual.size() < all.size());
        assertTrue(Math.abs(usual.stream().filter(v -> v[3] >= 0.6).count() - sure.size()) <= 2);
        assertRefused("--threshold", cine, "--threshold=0");
        assertRefused("less than --max-depth-mm", cine, "--min-depth-mm=9", "--max-depth-mm=8");
        assertRefused("mm deep", cine, "--min-depth-mm=90");
    }

    @Test
    void aPlusSequenceIsKnownUnderAnyName() throws IOException {
        Path sweep = SharedData.path("data/reported/plus-name/sweep.mha");

        List<double[]> found = points(sweep, "--pixel-mm=0.085");

        List<double[]> named = points(Files.copy(sweep, file("sweep.igs.mha")), "--pixel-mm=0.085");
        assertArrayEquals(named.toArray(), found.toArray());
        assertTrue(found.stream().anyMatch(v -> Math.abs(v[0] - 330) < 70 && Math.abs(v[1] - 280) < 24));
    }

    @ParameterizedTest
    @ValueSource(strings = {"three-frames/Image.seq.nrrd", "us-dicom-grey/cine.dcm", "us-dicom-colour/cine.dcm"})
    void sequencesAndCinesAreThreeImagesAtTheirOwnScale(String name) throws IOException {
        List<double[]> found = points(SharedData.path("data/reported/" + name));

        assertTrue(out.contains("in 3 of 3 images"), out);
        assertEquals("", err);
        found.forEach(v -> assertEquals(0.085 * v[1], v[5], 0.001));
    }

    @Test
    void oneColourFrameIsOneImage() throws IOException {
        Path frame = SharedData.path("data/reported/plus-colour-frame/ColorNrrdSample.igs.nrrd");

        assertEquals(0, run(frame, CLASSICAL, "--out", file("d.png")), err);

        BufferedImage drawing = ImageIO.read(file("d.png").toFile());
        assertEquals(List.of(1152, 648), List.of(drawing.getWidth(), drawing.getHeight()));
    }

    @Test
    void scanLinesNeedTheProbesGeometry() throws IOException {
        Path lines = SharedData.path("data/reported/plus-scanlines/UltrasonixCurvilinearBrightnessData.igs.mha");
        Path config = Files.writeString(file("c.xml"), """
                <PlusConfiguration><ScanConversion TransducerGeometry="CURVILINEAR" RadiusStartMm="60" RadiusStopMm="130"
                  ThetaStartDeg="-28" ThetaStopDeg="28" OutputImageSpacingMmPerPixel="0.5 0.5"/></PlusConfiguration>
                """);

        assertRefused("5 frames of 96 B-mode scan lines", lines);
        assertEquals(0, run(lines, CLASSICAL, "--plus-config", config, "--out", file("p.csv")), err);
        assertTrue(out.contains("of 5 images"), out);
    }

    private List<double[]> points(Object... arguments) throws IOException {
        Object[] all = Stream.concat(Stream.of(arguments), Stream.of(CLASSICAL, "--force", "--out", file("p.csv")))
                .toArray();
        assertEquals(0, run(all), err);
        return Files.readAllLines(file("p.csv")).stream()
                .skip(1)
                .map(line -> Stream.of(line.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
    }

    @Test
    void badInputGetsOneMessageAndWritesNothing() throws IOException {
        Path good = picture(file("good.png"), TYPE_BYTE_GRAY, 80);
        byte[] png = Files.readAllBytes(good);
        byte[] jpeg = Files.readAllBytes(picture(file("good.jpg"), TYPE_BYTE_GRAY, 80));
        var grid = new Grid(2, 2, 2, Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z);
        NiftiWriter.write(file("ct.nii"), new Volume(grid, n -> -1000));

        assertRefused("does not exist", file("absent.png"));
        assertRefused("is not a PNG", Files.writeString(file("text.png"), "no picture"));
        assertRefused("damaged", Files.write(file("cut.png"), Arrays.copyOf(png, png.length / 2)));
        assertRefused("cut short", Files.write(file("cut.jpg"), Arrays.copyOf(jpeg, jpeg.length - 40)));
        assertRefused("negative values", file("ct.nii"));
        assertRefused("--pixel-mm", good, "--pixel-mm=0");
        assertRefused("--pixel-mm", good, "--pixel-mm=NaN");
        assertRefused("--pixel-mm", good, "--pixel-mm=0.0003");
        assertRefused("--pixel-mm", good, "--pixel-mm=85");
        assertRefused("--beam", good, "--beam=down");
        assertRefused("must end in", good, "--out", file("p.stl"));
        assertRefused("--force", good, "--out", file("text.png"));
        assertRefused("is an input", good, "--out", good, "--force");
        assertRefused("exclude each other", good, CLASSICAL, "--model", file("m.onnx"));
        assertRefused("m.onnx: does not exist", good, "--model", file("m.onnx"));
        assertRefused("no address", good, "--triton=http://127.0.0.1:8001");
        assertRefused("no address", good, "--triton=127.0.0.1:99999");
        assertRefused("Add --triton", good, "--triton-model=bone");
    }

    private void assertRefused(String cause, Object... arguments) {
        Object[] all = Stream.concat(Stream.of(arguments), Stream.of("--out", file("never.csv")))
                .toArray();
        assertEquals(Main.BAD_INPUT, run(all), err);
        assertTrue(err.contains(cause) && err.lines().count() == 1, err);
        assertFalse(Files.exists(file("never.csv")));
    }

    private Path file(String name) {
        return folder.resolve(name);
    }

    private int run(Object... arguments) {
        Invocation run = Invocation.of(
                Stream.concat(Stream.of("segment"), Stream.of(arguments)).toArray());
        out = run.out();
        err = run.err();
        return run.exit();
    }

    /** Tissue, an echo that is the same above and below its middle, and a shadow. */
    private static int grey(int row, int echoRow) {
        return Math.abs(row - echoRow) <= 6 ? Math.max(90, 240 - 50 * Math.abs(row - echoRow)) : row < echoRow ? 90 : 5;
    }

    private static Path picture(Path file, int type, int echoRow) throws IOException {
        var picture = new BufferedImage(60, 180, type);
        int[] samples = new int[3];
        for (int y = 0; y < picture.getHeight(); y++) {
            Arrays.fill(samples, grey(y, echoRow) * (type == TYPE_USHORT_GRAY ? 257 : 1));
            for (int x = 0; x < picture.getWidth(); x++) {
                picture.getRaster().setPixel(x, y, samples);
            }
        }
        String name = file.toString();
        assertTrue(ImageIO.write(picture, name.substring(name.lastIndexOf('.') + 1), file.toFile()));
        return file;
    }
}
