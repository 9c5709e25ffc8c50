package org.sonodrill.formats;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A left-right flip is the worst fault that a reader can have. */
class OrientationTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {"sform", "qform", "nifti2 sform", "nifti2 qform", "LPS", "RAS", "LAS", "mha", "dicom", "written"
            })
    void everyVoxelKeepsItsPlaceInThePatient(String format) {
        for (Rotation tilt : List.of(Rotation.IDENTITY, Rotation.exp(new Vec3(0.2, -0.3, 0.1)))) {
            List<Phantom> all = Phantom.inAll48Orientations(tilt);
            assertEquals(48, all.stream().distinct().count());
            for (Phantom phantom : all) {
                phantom.assertIs(VolumeFiles.read(saved(format, phantom)));
            }
        }
    }

    @Test
    void thePhantomNoticesAMirror() {
        Phantom phantom = Phantom.PLAIN;
        byte[] mirrored = new Phantom(List.of(-1, 2, 3), Rotation.IDENTITY).shorts();
        Path file = write(folder.resolve("a.nrrd"), Samples.nrrd(phantom), "\n", mirrored);

        assertThrows(AssertionError.class, () -> phantom.assertIs(VolumeFiles.read(file)));
    }

    @Test
    void aFileThatLeavesLeftAndRightInDoubtIsRefused() {
        Phantom p = Phantom.PLAIN;
        String unturned = Samples.metaImage(p).replaceAll("TransformMatrix.*\n", "");
        List<Object> headers = List.of(
                Samples.nifti1(p, LITTLE_ENDIAN).putInt(252, 0).array(),
                Samples.nifti1(p, LITTLE_ENDIAN).putFloat(280, -0.75f).array(),
                Samples.nrrd(p, "scanner-xyz", v -> v) + "\n",
                Samples.nrrd(p).replaceAll("space: .*", "space dimension: 3") + "\n",
                Samples.nrrd(p).replaceAll("space.*\n", "") + "spacings: 1 1 2\n\n",
                unturned + "ElementDataFile = LOCAL\n",
                unturned + "AnatomicalOrientation = LAI\nElementDataFile = LOCAL\n");
        for (Object header : headers) {
            Path file = write(folder.resolve("doubtful"), header, p.shorts());

            assertRefused("left and right", () -> VolumeFiles.read(file));
            assertRefused("left and right", () -> VolumeFiles.readLabels(file));
            assertEquals("false", Inspection.of(file).path("orientation_known").asText());
        }
    }

    private Path saved(String format, Phantom p) {
        Path file = folder.resolve("phantom");
        byte[] big = p.bytes(ScalarType.INT16, BIG_ENDIAN);
        return switch (format) {
            case "sform" ->
                write(
                        file,
                        Samples.nifti1(p, BIG_ENDIAN).putShort(252, (short) 0).array(),
                        big);
            case "qform" ->
                write(
                        file,
                        Samples.nifti1(p, LITTLE_ENDIAN)
                                .putShort(254, (short) 0)
                                .array(),
                        p.shorts());
            case "nifti2 sform" ->
                write(file, Samples.nifti2(p, LITTLE_ENDIAN).putInt(344, 0).array(), p.shorts());
            case "nifti2 qform" ->
                write(file, Samples.nifti2(p, BIG_ENDIAN).putInt(348, 0).array(), big);
            case "LPS" -> write(file, Samples.nrrd(p), "\n", p.shorts());
            case "RAS" -> write(file, Samples.nrrd(p, "right-anterior-superior", v -> v), "\n", p.shorts());
            case "LAS" -> write(file, Samples.nrrd(p, "LAS", v -> new Vec3(-v.x(), v.y(), v.z())), "\n", p.shorts());
            case "mha" -> write(file, Samples.metaImage(p), "ElementDataFile = LOCAL\n", p.shorts());
            case "dicom" -> {
                Path series = folder.resolve("slices" + p.size(2));
                DicomSample.series(series, p, DicomSample.EXPLICIT, (k, slice) -> {});
                yield series;
            }
            default -> {
                NiftiWriter.write(folder.resolve("phantom.nii.gz"), p.volume());
                yield folder.resolve("phantom.nii.gz");
            }
        };
    }
}
