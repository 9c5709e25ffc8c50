package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

class NrrdTest {
    private static final String HEADER = Samples.nrrd(PLAIN);

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "signed char,INT8", "uint8_t,UINT8", "signed short int,INT16", "ushort,UINT16", "int32,INT32",
        "unsigned int,UINT32", "long long,INT64", "ulonglong,UINT64", "float,FLOAT32", "DOUBLE,FLOAT64"
    })
    void readsEveryTypeInBigEndian(String name, ScalarType type) {
        String header = HEADER.replace("short", name).replace("little", "big");

        PLAIN.assertIs(read(header, PLAIN.bytes(type, ByteOrder.BIG_ENDIAN)));
    }

    @Test
    void readsEveryEncoding() {
        Map.of(
                        "gz", Samples.gzip(PLAIN.shorts()),
                        "bzip2", Samples.bzip2(PLAIN.shorts()),
                        "hex", join(HexFormat.ofDelimiter("\n").formatHex(PLAIN.shorts())),
                        "ASCII", join(Arrays.toString(PLAIN.values()).replaceAll("[\\[\\]]", "")))
                .forEach((name, data) -> PLAIN.assertIs(read(HEADER.replace("raw", name), data)));
    }

    @Test
    void skipsLinesBeforeAndBytesAfterUnpacking() {
        String header = HEADER.replace("raw", "gzip") + "lineskip: 2\nbyte skip: 3\n";

        PLAIN.assertIs(read(header, join("one\ntwo\n", Samples.gzip(join("abc", PLAIN.shorts())))));
        PLAIN.assertIs(read(HEADER + "byte skip: -1\n", join("of any length", PLAIN.shorts())));
    }

    @Test
    void readsDetachedVoxelsFromOneFileAListOrAPattern() {
        write(folder.resolve("data/all of it.raw"), PLAIN.shorts());
        for (int k = 0; k < 6; k++) {
            write(folder.resolve("s0" + (6 - k)), Arrays.copyOfRange(PLAIN.shorts(), 40 * k, 40 * k + 40));
        }
        for (String source : List.of("data/all of it.raw", "s%02d 6 1 -1", "LIST 2\ns06\ns05\ns04\ns03\ns02\ns01")) {
            String header = (HEADER + "data file: " + source).replace("\n", "\r\n");

            PLAIN.assertIs(VolumeFiles.read(write(folder.resolve("a.nhdr"), header)));
        }
        assertRefused("\"s07\", which is missing", () -> read(HEADER + "data file: s%02d 2 7 1\n", new byte[0]));
    }

    @Test
    void honoursSpaceUnitsAndASpaceWithTime() {
        String inCentimetres = Samples.nrrd(PLAIN, "RAS", v -> v.times(0.1)) + "space units: \"cm\" \"cm\" \"cm\"\n";
        PLAIN.assertIs(read(inCentimetres, PLAIN.shorts()));

        String withTime =
                Samples.nrrd(PLAIN, "right-anterior-superior-time", v -> v).replace(")", ",0)");
        PLAIN.assertIs(read(withTime, PLAIN.shorts()));
    }

    @Test
    void placesAnOldHeaderByItsAxisLimits() {
        String header = HEADER.replaceAll("space.*\n", "")
                + "axis mins: 0 0 10\naxis maxs: 8 8 nan\nspacings: nan nan 3\ncenters: cell node cell\n\n";

        Grid grid = VolumeFiles.open(write(folder.resolve("a"), header, PLAIN.shorts()))
                .grid();

        assertEquals(0, grid.pointAt(3, 4, 1).distanceTo(Vec3.ofMillimetres(-7, -8, 14.5)), 1e-12);
    }

    @Test
    void keepsOverlappingSegmentsInTheirLayers() {
        List<Labels.Layer> layers = layers("""
                Segment0_Name:=Rücken: L2
                Segment0_Layer:=1
                Segment0_LabelValue:=7
                Segment1_Name:=L1
                Segment1_Layer:=0
                Segment1_LabelValue:=7
                """);

        assertEquals(Map.of(7, "L1"), layers.get(0).names());
        assertEquals(Map.of(7, "Rücken: L2"), layers.get(1).names());
        assertEquals(7, layers.get(0).volume().at(3, 4, 5));
        PLAIN.assertIs(layers.get(1).volume());
    }

    @Test
    void anOldSegmentationHasALayerForEachSegment() {
        List<Labels.Layer> layers = layers("Segment0_Name:=L1\nSegment1_Name:=L2\n");

        assertEquals(
                List.of(Map.of(1, "L1"), Map.of(1, "L2")),
                layers.stream().map(Labels.Layer::names).toList());
    }

    @Test
    void namesTheFieldAtFault() {
        assertRefused("\"endian\"", () -> read(HEADER.replace("endian: little\n", ""), PLAIN.shorts()));
        assertRefused("\"space directions\"", () -> read(HEADER.replace("0.75", "0,75"), PLAIN.shorts()));
        assertRefused("\"sizes\" twice", () -> read(HEADER + "sizes: 6 5 4\n", PLAIN.shorts()));
        assertRefused("\"block\"", () -> read(HEADER.replace("short", "block"), PLAIN.shorts()));
        assertRefused("version", () -> read(HEADER.replace("NRRD0005", "NRRD0006"), PLAIN.shorts()));
    }

    /** The first layer is all sevens, and the second is the phantom. */
    private List<Labels.Layer> layers(String segments) {
        String header = HEADER.replace("short", "uchar")
                .replace("dimension: 3", "dimension: 4\nkinds: list domain domain domain")
                .replace("sizes: ", "sizes: 2 ")
                .replace("directions: ", "directions: none ");
        byte[] data = new byte[2 * Phantom.COUNT];
        for (int n = 0; n < Phantom.COUNT; n++) {
            data[2 * n] = 7;
            data[2 * n + 1] = (byte) (n + 1);
        }
        return VolumeFiles.readLabels(write(folder.resolve("a.seg.nrrd"), header, segments, "\n", data))
                .layers();
    }

    private Volume read(String header, byte[] data) {
        return VolumeFiles.read(write(folder.resolve("a.nrrd"), header, "\n", data));
    }
}
