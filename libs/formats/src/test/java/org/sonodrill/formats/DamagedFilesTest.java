package org.sonodrill.formats;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/** Whatever happens to a file, it is read or refused with its name. Nothing else escapes. */
class DamagedFilesTest {
    @TempDir
    Path folder;

    static Stream<Arguments> volumes() {
        byte[] nifti = join(Samples.nifti1(PLAIN, LITTLE_ENDIAN).array(), PLAIN.shorts());
        String nrrd = Samples.nrrd(PLAIN) + "kinds: domain domain domain\nSegment0_Name:=L1\nSegment0_Layer:=0\n\n";
        String mha = Samples.metaImage(PLAIN) + "HeaderSize = 0\nCompressedData = False\nElementDataFile = LOCAL\n";
        return Stream.of(
                arguments("a.nii", nifti),
                arguments("a.nii.gz", Samples.gzip(nifti)),
                arguments("2.nii", join(Samples.nifti2(PLAIN, BIG_ENDIAN).array(), PLAIN.shorts())),
                arguments("raw.nrrd", join(nrrd, PLAIN.shorts())),
                arguments(
                        "hex.nrrd",
                        join(nrrd.replace("raw", "hex"), HexFormat.of().formatHex(PLAIN.shorts()))),
                arguments("bz2.nrrd", join(nrrd.replace("raw", "bz2"), Samples.bzip2(PLAIN.shorts()))),
                arguments("raw.mha", join(mha, PLAIN.shorts())),
                arguments("zlib.mha", join(mha.replace("False", "True"), Samples.zlib(PLAIN.shorts()))),
                arguments("a.igs.mha", join(UltrasoundFilesTest.SEQUENCE, UltrasoundFilesTest.PIXELS)),
                arguments("explicit.dcm", DicomSample.slice(PLAIN, 0).file(DicomSample.EXPLICIT)),
                arguments("implicit.dcm", DicomSample.slice(PLAIN, 0).file(DicomSample.IMPLICIT)));
    }

    static Stream<Arguments> others() {
        MeshSample box = MeshSample.box(Vec3.ZERO, new Vec3(20, 20, 20), 1);
        String old = Samples.nrrd(PLAIN).replaceAll("space.*\n", "").replace("raw", "text")
                + "spacings: 1 nan 2\naxis mins: 0 0 0\naxis maxs: 1 2 3\nunits: \"mm\" \"cm\" \"\"\n\n";
        return Stream.of(
                arguments("old.nrrd", join(old, "7 ".repeat(Phantom.COUNT))),
                arguments("a.nhdr", join(Samples.nrrd(PLAIN), "line skip: 1\nbyte skip: 0\ndata file: s%02d 1 2 1\n")),
                arguments("a.mhd", join(Samples.metaImage(PLAIN), "HeaderSize = -1\nElementDataFile = s%02d 1 2 1\n")),
                arguments("deflated.dcm", DicomSample.slice(PLAIN, 0).file(DicomSample.DEFLATED)),
                arguments("binary-seg.dcm", ReaderFuzzer.labels().get(0)),
                arguments("label-map.dcm", ReaderFuzzer.labels().get(2)),
                arguments("rtstruct.dcm", ReaderFuzzer.labels().get(3)),
                arguments("binary.stl", box.binaryStl("SPACE=LPS")),
                arguments("text.stl", box.textStl("")),
                arguments("a.obj", box.obj("units: mm")),
                arguments("groups.obj", join(box.obj(""), "g a b\n", box.obj(""), "g\nf 1 2 3\n")),
                arguments("text.ply", box.ply("", null)),
                arguments("binary.ply", box.ply("", LITTLE_ENDIAN)),
                arguments("a.mrk.json", join(MarkupsTest.JSON)),
                arguments("a.fcsv", join(MarkupsTest.FCSV)),
                arguments("config.xml", join(UltrasoundFilesTest.CONFIG)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({"volumes", "others", "org.sonodrill.formats.VtkTest#samples"})
    void aDamagedFileIsReadOrRefusedByName(String name, byte[] sound) {
        for (String part : List.of("s01", "s02")) {
            write(folder.resolve(part), "\n", new byte[Phantom.COUNT]);
        }
        Path sequence = write(folder.resolve("sweep.mha"), UltrasoundFilesTest.SEQUENCE, UltrasoundFilesTest.PIXELS);
        Path config = write(folder.resolve("sweep.xml"), UltrasoundFilesTest.CONFIG);
        Path file = folder.resolve(name);
        use(write(file, sound), sequence, config);

        int refused = 0;
        for (int seed = 0; seed < Damage.ROUNDS; seed++) {
            write(file, Damage.to(sound, seed));
            try {
                use(file, sequence, config);
            } catch (BadInputException e) {
                assertTrue(e.getMessage().startsWith(folder.toString()), e::getMessage);
                assertTrue(e.getMessage().length() < 700, e::getMessage);
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError(name + ", seed " + seed, e);
            }
        }
        assertTrue(refused > Damage.ROUNDS / 10, "only " + refused + " were refused");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("volumes")
    void aVolumeThatIsCutAnywhereIsRefused(String name, byte[] sound) {
        for (int length = sound.length - 1; length >= 0; length -= length > sound.length - 12 ? 1 : 11) {
            Path file = write(folder.resolve(name), Arrays.copyOf(sound, length));

            assertThrows(BadInputException.class, () -> Inspection.of(file), name + " cut to " + length);
        }
    }

    private static void use(Path file, Path sequence, Path config) {
        if (file.endsWith("config.xml")) {
            UltrasoundFiles.read(sequence, file);
        } else if (file.endsWith("a.igs.mha")) {
            UltrasoundFiles.read(file, config)
                    .frames()
                    .forEach(frame -> frame.image().interpolate(Vec3.X));
        } else if (MeshFiles.isMesh(file)) {
            Mesh mesh = MeshFiles.read(file, CoordinateSystem.RAS);
            mesh.voxelise(mesh.high().distanceTo(mesh.low()) / 10);
        }
        if (!file.endsWith("config.xml")) {
            Inspection.of(file);
        }
    }
}
