package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.imaging.Volume;

class MetaImageTest {
    private static final String HEADER = Samples.metaImage(PLAIN);

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({
        "CHAR,INT8",
        "UCHAR,UINT8",
        "SHORT,INT16",
        "USHORT,UINT16",
        "INT,INT32",
        "LONG,INT32",
        "ULONG,UINT32",
        "LONG_LONG,INT64",
        "ULONG_LONG,UINT64",
        "FLOAT,FLOAT32",
        "DOUBLE,FLOAT64"
    })
    void readsEveryTypeInBigEndian(String name, ScalarType type) {
        String header = HEADER.replace("SHORT", name) + "ElementByteOrderMSB = True\n";

        PLAIN.assertIs(read(header, PLAIN.bytes(type, ByteOrder.BIG_ENDIAN)));
    }

    @Test
    void readsCompressedAndTextVoxels() {
        PLAIN.assertIs(read(HEADER + "CompressedData = True\n", Samples.zlib(PLAIN.shorts())));
        PLAIN.assertIs(read(HEADER + "CompressedData = True\n", Samples.gzip(PLAIN.shorts())));
        PLAIN.assertIs(read(
                HEADER + "BinaryData = False\n",
                join(Arrays.toString(PLAIN.values()).replaceAll("\\D", " "))));
    }

    @Test
    void knowsTheOlderNamesOfFields() {
        String header = HEADER.replace("Offset", "Position")
                .replace("TransformMatrix", "Orientation")
                .replace("ElementSpacing", "ElementSize");

        PLAIN.assertIs(read(header, PLAIN.shorts()));
    }

    @Test
    void readsDetachedVoxelsPastTheirOwnHeaders() {
        write(folder.resolve("all.raw"), "abc", PLAIN.shorts());
        for (int k = 0; k < 6; k++) {
            write(folder.resolve("s " + (k + 1)), "abc", Arrays.copyOfRange(PLAIN.shorts(), 40 * k, 40 * k + 40));
        }
        for (String source : List.of("all.raw", "s %d 1 6 1", "s %d", "LIST 2D\ns 1\ns 2\ns 3\ns 4\ns 5\ns 6\n")) {
            for (int size : new int[] {3, -1}) {
                Path header =
                        write(folder.resolve("a.mhd"), HEADER, "HeaderSize = ", size, "\nElementDataFile = ", source);

                PLAIN.assertIs(VolumeFiles.read(header));
            }
        }
    }

    @Test
    void appliesTheIntensityFunctionAndSaysSo() {
        String header = HEADER + "ElementToIntensityFunctionSlope = 2\nElementToIntensityFunctionOffset = -1000\n";

        assertEquals(-998, read(header, PLAIN.shorts()).at(0));
        assertEquals(1, warnings.size());
    }

    @Test
    void warnsOfMoreDataThanTheHeaderDescribes() {
        read(HEADER, PLAIN.bytes(ScalarType.INT32, ByteOrder.LITTLE_ENDIAN));

        assertTrue(warnings.get(0).contains("more data"));
    }

    @Test
    void aColourImageIsNoScan() {
        String header = HEADER + "ElementNumberOfChannels = 3\n";

        assertRefused("holds 3 volumes", () -> read(header, new byte[6 * Phantom.COUNT]));
    }

    private Volume read(String header, byte[] data) {
        return VolumeFiles.read(
                write(folder.resolve("a.mha"), header, "ElementDataFile = LOCAL\n", data), warnings::add);
    }
}
