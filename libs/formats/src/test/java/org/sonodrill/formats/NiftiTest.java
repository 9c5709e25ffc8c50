package org.sonodrill.formats;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.gzip;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.imaging.Volume;

class NiftiTest {
    @TempDir
    Path folder;

    private final ByteBuffer header = Samples.nifti1(PLAIN, LITTLE_ENDIAN);

    @ParameterizedTest
    @CsvSource({
        "2,UINT8",
        "4,INT16",
        "8,INT32",
        "16,FLOAT32",
        "64,FLOAT64",
        "256,INT8",
        "512,UINT16",
        "768,UINT32",
        "1024,INT64",
        "1280,UINT64"
    })
    void readsEveryTypeInBothByteOrders(short code, ScalarType type) {
        for (ByteOrder order : List.of(LITTLE_ENDIAN, BIG_ENDIAN)) {
            ByteBuffer typed = Samples.nifti1(PLAIN, order).putShort(70, code);

            PLAIN.assertIs(VolumeFiles.read(write(folder.resolve("a.nii"), typed, PLAIN.bytes(type, order))));
        }
    }

    @Test
    void scalesValuesUnlessTheSlopeIsZeroOrNotANumber() {
        header.putFloat(112, 2).putFloat(116, -1000);
        assertEquals(-998, VolumeFiles.read(saved(header)).at(0));

        PLAIN.assertIs(VolumeFiles.read(saved(header.putFloat(112, 0))));
        PLAIN.assertIs(VolumeFiles.read(saved(header.putFloat(112, Float.NaN))));
    }

    @Test
    void honoursMetresAsTheUnitAndNoticesWhenTheyAreNot() {
        assertRefused("voxels of 750 mm", () -> VolumeFiles.read(saved(header.put(123, (byte) 1))));

        for (int at = 280; at < 328; at += 4) {
            header.putFloat(at, header.getFloat(at) / 1000);
        }

        PLAIN.assertIs(VolumeFiles.read(saved(header.putShort(252, (short) 0))));
    }

    @Test
    void fallsBackOnTheQformIfTheSformIsEmpty() {
        PLAIN.assertIs(VolumeFiles.read(saved(header.put(280, new byte[48]))));
    }

    @Test
    void readsAPairByEitherName() {
        Path hdr = write(folder.resolve("a.hdr"), header.put(344, join("ni1")).putFloat(108, 0));
        assertRefused(".img is missing", () -> VolumeFiles.read(hdr));

        Path img = write(folder.resolve("a.img.gz"), gzip(PLAIN.shorts()));

        PLAIN.assertIs(VolumeFiles.read(hdr));
        PLAIN.assertIs(VolumeFiles.read(img));
    }

    @Test
    void theContentAndNotTheNameSaysWhetherItIsGzipped() {
        PLAIN.assertIs(VolumeFiles.read(write(folder.resolve("a.nii.gz"), header, PLAIN.shorts())));
        PLAIN.assertIs(VolumeFiles.read(write(folder.resolve("a.nii"), gzip(join(header)), gzip(PLAIN.shorts()))));
    }

    @Test
    void noticesAFlippedBitThroughTheChecksum() {
        byte[] packed = gzip(join(header, PLAIN.shorts()));
        packed[packed.length - 6] ^= 1;

        assertRefused("damaged", () -> VolumeFiles.read(write(folder.resolve("a.nii.gz"), packed)));
    }

    @Test
    void warnsWhereTheQformDisagreesWithTheSformThatItUses() {
        List<String> warnings = new ArrayList<>();

        PLAIN.assertIs(VolumeFiles.read(saved(header.putFloat(268, 36)), warnings::add));

        assertTrue(warnings.get(0).contains("differ by up to 5.0 mm"), warnings::toString);
    }

    @Test
    void aFourthAxisMustHoldOneVolume() {
        PLAIN.assertIs(VolumeFiles.read(saved(header.putShort(40, (short) 4).putShort(48, (short) 1))));

        Path two = write(folder.resolve("b.nii"), header.putShort(48, (short) 2), PLAIN.shorts(), PLAIN.shorts());

        assertRefused("holds 2 volumes", () -> VolumeFiles.read(two));
    }

    @Test
    void takesTheNamesOfLabelsFromAnExtension() {
        ByteBuffer extension =
                ByteBuffer.allocate(160).order(LITTLE_ENDIAN).putInt(160).putInt(0);
        extension.put(join("<LabelTable><Label Key=\"31\" Red=\"1.0\"><![CDATA[vertebrae_L1]]></Label>"
                + "<Label Red='0' Key='7'>L5</Label></LabelTable>"));
        header.put(348, (byte) 1).putFloat(108, 512);

        Labels.Layer layer = VolumeFiles.readLabels(write(folder.resolve("a.nii"), header, extension, PLAIN.shorts()))
                .layers()
                .get(0);

        assertEquals(Map.of(31, "vertebrae_L1", 7, "L5"), layer.names());
        PLAIN.assertIs(layer.volume());
    }

    @Test
    void roundsLabelsThatAScalingLeftAlmostWholeButRefusesFractions() {
        PLAIN.assertIs(VolumeFiles.readLabels(saved(header.putFloat(112, 1.0001f)))
                .layers()
                .get(0)
                .volume());

        assertRefused("not a label map", () -> VolumeFiles.readLabels(saved(header.putFloat(112, 0.5f))));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, -1, 500, 1e6, 0.5, 0.1, Double.NaN})
    void whatIsWrittenReadsBackExactly(double factor) {
        Path file = folder.resolve("a.nii");

        NiftiWriter.write(file, new Volume(PLAIN.volume().grid(), n -> (n + 1) * factor));

        Volume read = VolumeFiles.read(file);
        for (int n = 0; n < Phantom.COUNT; n++) {
            assertEquals((n + 1) * factor, read.at(n));
        }
    }

    private Path saved(ByteBuffer changed) {
        return write(folder.resolve("a.nii"), changed, PLAIN.shorts());
    }
}
