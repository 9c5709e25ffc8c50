package org.sonodrill.planning.store;

import static org.apiguardian.api.API.Status.INTERNAL;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;

/** What case.json holds, in millimetres. Format 1 ends with the checksum of the labels, 2 before the budget, 3 has no kind of probe, 4 no holder, and 5 nothing from the screw's clearance on. */
@API(status = INTERNAL)
public record StoredCase(
        int formatVersion,
        String level,
        String side,
        List<Double> entryRasMm,
        List<Double> tipRasMm,
        double drillDiameterMm,
        double screwDiameterMm,
        double clearanceMm,
        Probe probe,
        boolean ctGenerated,
        String ctChecksum,
        String labelsChecksum,
        @Nullable String labelsCheckedAgainst,
        @Nullable Double labelOffsetMm,
        @Nullable Double operationRisk,
        @Nullable String noiseChecksum,
        @Nullable Map<String, Double> errorBudget,
        @Nullable Double screwClearanceMm,
        @Nullable Double convergenceDeg,
        @Nullable Double sagittalDeg) {
    public static final int FORMAT_VERSION = 6;

    /** A case that a program has made has no angles, and stays readable by those who know of none. */
    public static final int FORMAT_VERSION_WITHOUT_ANGLES = 5;

    /** A case for two arms stays readable by those who know of no holder. */
    public static final int FORMAT_VERSION_WITHOUT_HOLDER = 4;

    /** A case for the matrix probe stays readable by those who know of no other. */
    public static final int FORMAT_VERSION_WITHOUT_PROBE = 3;

    /** A case of the ideal world has no budget, and stays readable by those who know of none. */
    public static final int FORMAT_VERSION_WITHOUT_BUDGET = 2;

    private static final String CHECKSUM = "checksum";

    @API(status = INTERNAL)
    public record Probe(
            List<Double> faceRasMm,
            List<Double> quaternionWxyz,
            double windowStartMm,
            @Nullable String kind,
            @Nullable String holder) {}

    public void write(Path file) {
        Json.write(file, ((ObjectNode) Json.tree(this)).put(CHECKSUM, Checksums.of(Json.tree(this))));
    }

    public static StoredCase read(Path file) {
        if (!(Json.readTree(file) instanceof ObjectNode tree)) {
            throw new BadInputException(file, "is not a case. Make one with 'sonodrill plan'.");
        }
        JsonNode version = tree.path("format_version");
        if (version.isNumber() && version.asDouble() > FORMAT_VERSION) {
            throw new BadInputException(
                    file,
                    "has format_version " + version + ", but this Sonodrill reads only up to " + FORMAT_VERSION
                            + ". Update Sonodrill, or plan the case again.");
        }
        String checksum = tree.path(CHECKSUM).asText();
        tree.remove(CHECKSUM);
        StoredCase stored = Json.convert(file, tree, StoredCase.class);
        if (!Checksums.of(Json.tree(stored)).equals(checksum)) {
            throw new BadInputException(
                    file,
                    "was edited or damaged after it was planned, so its checks no longer hold. Plan it again;"
                            + " 'sonodrill plan --entry --tip' takes a screw of your own.");
        }
        return stored;
    }
}
