package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.testkit.SharedData;

/** The public data's README lists facts that nibabel, pydicom and NumPy found. Each must come out of the command. */
class InspectCommandTest {
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
    private static final Pattern ROW =
            Pattern.compile("\\| `([^`]+\\.(?:nii|gz|nrrd|nhdr|mh[ad]|stl|ply|obj|fcsv|json))` \\|.*");

    /** Which Slicer saved a markups file. */
    private static final String NOT_PRINTED = "(version|schema) [\\d.]+";

    private static final Map<String, String> SPELLINGS = Map.of(
            "short",
            "int16",
            "MET_SHORT",
            "int16",
            "int",
            "int32",
            "unsigned char",
            "uint8",
            "MET_UCHAR",
            "uint8",
            "gz",
            "gzip",
            "uncompressed",
            "raw");

    private static final Map<String, BiConsumer<String, JsonNode>> CHECKS = new HashMap<>();

    static {
        numbers("\\d+( x \\d+)+", "/size");
        numbers("[\\d.]+( x [\\d.]+)+ mm|ElementSpacing .*", "/spacing_mm");
        numbers("voxel 0 at RAS .*", "/origin_ras_mm");
        numbers("oblique by .*", "/oblique_deg");
        numbers("qform/sform code .*", "/storage/qform_code", "/storage/sform_code");
        numbers("values .*, mean .*", "/min", "/max", "/mean");
        numbers("values .*, sum .*", "/min", "/max", "/sum");
        numbers("intensity centroid RAS .*", "/centroid_ras_mm");
        numbers("\\d+ vertices, .*", "/vertices", "/triangles");
        numbers("volume .*", "/volume_mm3");
        numbers("centroid .*", "/centroid_mm");
        numbers("bounds .*", "/bounds_mm");
        numbers("\\d+ points", "/markups/0/points");
        numbers("first in RAS .*", "/points_ras_mm/0");
        numbers("time .*", "/time_s");
        numbers("frame 0 ProbeToTracker .*", "/transforms/0/first_translation_mm");
        text("axes .*", "/axes");
        text("endian .*", "/storage/endian");
        text("space [a-z]+-.*", "/storage/space");
        text("UltrasoundImageOrientation .*", "/image_orientation");
        text("Fiducial|Curve", "/markups/0/type");
        text("RAS|LPS|CoordinateSystem .*", "/markups/0/coordinate_system");
        CHECKS.put("closed", (fact, out) -> assertTrue(out.path("closed").asBoolean()));
        CHECKS.put(
                "has a header extension",
                (fact, out) -> assertTrue(out.at("/storage/extension").asBoolean()));
        CHECKS.put("u?int\\d*(, big endian)?|short|unsigned char|MET_.*", (fact, out) -> {
            boolean big = out.at("/storage/endian").asText().equals("big");
            assertEquals(SPELLINGS.getOrDefault(fact, fact), out.path("type").asText() + (big ? ", big endian" : ""));
        });
        CHECKS.put(
                "raw|gz|gzip|bzip2|zlib|uncompressed",
                (fact, out) -> assertEquals(
                        SPELLINGS.getOrDefault(fact, fact),
                        out.at("/storage/encoding").asText()));
        CHECKS.put(
                "last in RAS .*",
                (fact, out) -> assertNumbers(
                        fact,
                        flat(out.path("points_ras_mm")
                                .get(out.path("points_ras_mm").size() - 1))));
        CHECKS.put("labels [\\d, ]+", (fact, out) -> assertNumbers(fact, column(out.path("labels"), "value")));
        CHECKS.put(
                "labels \\d+ distinct.*",
                (fact, out) -> assertNumbers(
                        fact,
                        List.of(
                                (double) out.path("labels").size(),
                                out.path("max").asDouble())));
        CHECKS.put(
                "\\d+ INVALID statuses",
                (fact, out) -> assertNumbers(
                        fact,
                        List.of(column(out.path("transforms"), "invalid").stream()
                                .reduce(0.0, Double::sum))));
        CHECKS.put("(Offset|space origin) .*", (fact, out) -> assertLps(fact, out.path("origin_ras_mm")));
        CHECKS.put("space directions .*", (fact, out) -> {
            // A list of flat frames has two components on each of two axes.
            assertLps(fact.replace("(1,0) (0,1) none", "(1,0,0) (0,1,0) (0,0,1)"), out.path("steps_ras_mm"));
        });
    }

    @Test
    void everySampleGivesItsListedFacts() throws IOException {
        Path data = SharedData.path("data");
        Map<String, JsonNode> byName = new HashMap<>();
        String section = "";
        int vertebrae = 0;
        for (String line : Files.readAllLines(data.resolve("README.md"))) {
            section = line.startsWith("## ") ? line.substring(3) : section;
            Matcher row = ROW.matcher(line);
            if (!row.matches()) {
                continue;
            }
            String[] cells = line.split(" ?\\| ?", -1);
            if (cells[2].matches("\\d+")) {
                // The table of vertebrae names its files without their folders.
                Path name = Path.of(row.group(1));
                JsonNode out = byName.computeIfAbsent(
                        row.group(1), absent -> inspect(data.resolve("formats").resolve(name)));
                assertVertebra(cells, out);
                vertebrae++;
                continue;
            }
            if (cells.length < 8) {
                // This table describes its files in prose, and has no column of facts.
                continue;
            }
            Path file = data.resolve(section).resolve(row.group(1));
            JsonNode out = byName.computeIfAbsent(file.getFileName().toString(), absent -> inspect(file));
            for (String fact : cells[6].split("; ", -1)) {
                assertFact(file, fact, out);
            }
        }
        assertTrue(byName.size() >= 50 && vertebrae >= 26, byName.size() + " files, " + vertebrae + " vertebrae");
        assertEquals(
                "left lung",
                byName.get("Segmentation.seg.nrrd").at("/labels/5/name").asText());
        assertEquals(
                "vertebrae_L5",
                byName.get("example_ct_vertebrae.nii.gz").at("/labels/1/name").asText());
        assertEquals(
                97,
                byName.get("NwirePhantomFreehand.igs.nrrd")
                        .at("/transforms/2/invalid")
                        .asInt());
    }

    @Test
    void theDicomSeriesIsStackedByPosition() {
        JsonNode out = inspect(SharedData.path("data/formats/dicom_ct"));

        assertNumbers("512 512 20", flat(out.path("size")));
        assertNumbers("0.9765625 0.9765625 2.000", flat(out.path("spacing_mm")));
        assertLps("-249.512 -437.512 -804.500", out.path("origin_ras_mm"));
        assertNumbers("-1024 1839 -624.13", flat(out.path("min"), out.path("max"), out.path("mean")));
        assertEquals("LPS", out.path("axes").asText());
    }

    @Test
    void aPlusConfigurationGivesThePixelSize() {
        Path plus = SharedData.path("data/ultrasound/plus");

        JsonNode out = inspect(
                plus.resolve("BoneUltrasound_L14.igs.mha"),
                "--plus-config=" + plus.resolve("BoneUltrasound_L14_config.xml"));

        assertNumbers("0.085 0.085", flat(out.path("pixel_mm")));
    }

    @Test
    void printsForPeopleAndWarnsOnStandardError(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a.nrrd"), """
                NRRD0004
                type: float
                dimension: 2
                sizes: 2 2
                encoding: text

                1 2 nan 4.5
                """);

        Invocation run = Invocation.of("inspect", file.toString());

        assertEquals(Main.DONE, run.exit());
        assertTrue(run.out().matches("(?s).*size +\\(2, 2\\).*mean +2\\.5\\R.*"), run.out());
        assertTrue(run.err().contains("states no orientation") && run.err().contains("not a number"), run.err());
        assertEquals(2, inspect(file).path("warnings").size());
    }

    @Test
    void badInputGivesOneMessageAndNothingElse(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("ct.nii"), "not a scan");

        Invocation run = Invocation.of("inspect", "--json", file.toString());

        assertEquals(new Invocation(Main.BAD_INPUT, "", run.err()), run);
        assertEquals(1, run.err().lines().count());
        assertTrue(run.err().startsWith("sonodrill: " + file + ": is not a NIfTI"), run.err());
    }

    private static void assertFact(Path file, String fact, JsonNode out) {
        List<String> patterns = CHECKS.keySet().stream().filter(fact::matches).toList();
        assertFalse(patterns.isEmpty() && !fact.matches(NOT_PRINTED), "nothing checks " + fact);
        try {
            patterns.forEach(pattern -> CHECKS.get(pattern).accept(fact, out));
        } catch (AssertionError e) {
            throw new AssertionError(file + ": " + fact, e);
        }
    }

    private static void assertVertebra(String[] cells, JsonNode out) {
        JsonNode label = out.path("labels")
                .valueStream()
                .filter(entry -> entry.path("value").asText().equals(cells[2]))
                .findFirst()
                .orElseThrow();
        assertNumbers(
                String.join(" ", cells[4], cells[5], cells[6]),
                flat(label.path("voxels"), label.path("volume_mm3"), label.path("centroid_ras_mm")));
        assertEquals(cells[8].replace(", ", ""), label.path("touches_edge").asText("no"));
    }

    private static void numbers(String pattern, String... pointers) {
        CHECKS.put(
                pattern,
                (fact, out) -> assertNumbers(
                        fact.replaceAll("^(voxel|frame) 0", ""),
                        flat(Stream.of(pointers).map(out::at).toArray(JsonNode[]::new))));
    }

    /** The fact's last word is the value. */
    private static void text(String pattern, String pointer) {
        CHECKS.put(
                pattern,
                (fact, out) -> assertEquals(
                        fact.replaceAll(".* |\\)", ""), out.at(pointer).asText()));
    }

    private static void assertLps(String fact, JsonNode ras) {
        List<Double> lps = new ArrayList<>();
        flat(ras).forEach(value -> lps.add(lps.size() % 3 == 2 ? value : -value));
        assertNumbers(fact.replace("(0,0)", "(0,0,0)"), lps);
    }

    /** Each number must round to the digits that the fact gives. */
    private static void assertNumbers(String fact, List<Double> actual) {
        List<BigDecimal> listed = NUMBER.matcher(fact)
                .results()
                .map(MatchResult::group)
                .map(BigDecimal::new)
                .toList();
        assertEquals(listed.size(), actual.size(), fact);
        for (int n = 0; n < listed.size(); n++) {
            assertEquals(
                    listed.get(n).doubleValue(),
                    actual.get(n),
                    0.501 * listed.get(n).ulp().doubleValue(),
                    fact);
        }
    }

    private static List<Double> column(JsonNode list, String key) {
        return flat(list.findValues(key).toArray(JsonNode[]::new));
    }

    private static List<Double> flat(JsonNode... nodes) {
        return Stream.of(nodes)
                .flatMap(node -> node.isArray()
                        ? flat(node.valueStream().toArray(JsonNode[]::new)).stream()
                        : Stream.of(node.asDouble(Double.NaN)))
                .toList();
    }

    private static JsonNode inspect(Path file, String... options) {
        Invocation run =
                Invocation.of(Stream.concat(Stream.of("inspect", "--json", file.toString()), Stream.of(options))
                        .toArray());
        assertEquals(Main.DONE, run.exit(), run.err());
        try {
            return new ObjectMapper().readTree(run.out());
        } catch (JsonProcessingException e) {
            throw new AssertionError(run.out(), e);
        }
    }
}
