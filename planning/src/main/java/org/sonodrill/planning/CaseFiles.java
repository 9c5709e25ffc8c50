package org.sonodrill.planning;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/**
 * Stores a case as a folder that needs nothing outside itself. Checksums tie the plan to the volumes on which it was
 * checked, so that neither can change unnoticed: an edited axis would keep a clearance that it does not have.
 */
public final class CaseFiles {
    /** The file by which a case's folder is known. */
    public static final String MARKER = "case.json";

    private static final int FORMAT_VERSION = 1;
    private static final String CT = "ct.nii.gz";
    private static final String LABELS = "labels.nii.gz";
    private static final String CHECKSUM = "checksum";

    record StoredProbe(List<Double> faceRasMm, List<Double> quaternionWxyz, double windowStartMm) {}

    record Stored(
            int formatVersion,
            String level,
            String side,
            List<Double> entryRasMm,
            List<Double> tipRasMm,
            double drillDiameterMm,
            double screwDiameterMm,
            double clearanceMm,
            StoredProbe probe,
            boolean ctGenerated,
            String ctChecksum,
            String labelsChecksum) {}

    private CaseFiles() {}

    /** Writes into a folder that exists, such as the draft of an {@code OutputFolder}. The marker comes last. */
    public static void write(Path folder, Case plan) {
        NiftiWriter.write(folder.resolve(CT), plan.ct());
        NiftiWriter.write(folder.resolve(LABELS), plan.labels());
        Rotation turn = plan.probe().patientFromProbe().rotation();
        var stored = new Stored(
                FORMAT_VERSION,
                plan.level().name(),
                plan.side().toString(),
                millimetres(plan.screw().entry()),
                millimetres(plan.screw().tip()),
                millimetres(plan.drillDiameterMetres()),
                millimetres(plan.screwDiameterMetres()),
                millimetres(plan.clearanceMetres()),
                new StoredProbe(
                        millimetres(plan.probe().patientFromProbe().origin()),
                        List.of(turn.w(), turn.x(), turn.y(), turn.z()),
                        millimetres(plan.probe().windowStartMetres())),
                plan.ctGenerated(),
                checksum(folder.resolve(CT)),
                checksum(folder.resolve(LABELS)));
        Json.write(folder.resolve(MARKER), ((ObjectNode) Json.tree(stored)).put(CHECKSUM, checksum(stored)));
    }

    /** Reads a case from its folder, or from the marker in it. */
    public static Case read(Path path) {
        Path file = Files.isRegularFile(path) && path.endsWith(MARKER) ? path : path.resolve(MARKER);
        if (!Files.exists(file)) {
            throw new BadInputException(
                    path,
                    (Files.exists(path) ? "is not a case: it has no " + MARKER : "does not exist")
                            + ". Name a folder that 'sonodrill plan' wrote.");
        }
        Stored stored = stored(file);
        List<Double> q = stored.probe().quaternionWxyz();
        return new Case(
                volume(file.resolveSibling(CT), stored.ctChecksum()),
                volume(file.resolveSibling(LABELS), stored.labelsChecksum()),
                Level.parse(stored.level()),
                Side.parse(stored.side()),
                new ScrewAxis(metres(stored.entryRasMm()), metres(stored.tipRasMm())),
                stored.drillDiameterMm() / 1000,
                stored.screwDiameterMm() / 1000,
                stored.clearanceMm() / 1000,
                new ProbePlan(
                        new Pose<>(
                                new Rotation(q.get(0), q.get(1), q.get(2), q.get(3)),
                                metres(stored.probe().faceRasMm())),
                        stored.probe().windowStartMm() / 1000),
                stored.ctGenerated());
    }

    private static Stored stored(Path file) {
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
        Stored stored = Json.convert(file, tree, Stored.class);
        if (!checksum(stored).equals(checksum)) {
            throw new BadInputException(
                    file,
                    "was edited or damaged after it was planned, so its checks no longer hold. Plan it again;"
                            + " 'sonodrill plan --entry --tip' takes a screw of your own.");
        }
        return stored;
    }

    private static Volume volume(Path file, String expected) {
        if (!checksum(file).equals(expected)) {
            throw new BadInputException(
                    file,
                    "is damaged, or is not the volume on which this case was planned. Copy or plan the case again.");
        }
        return VolumeFiles.read(file);
    }

    /** Covers the values and not their spelling, which differs between JSON tools and between Java's versions. */
    private static String checksum(Stored stored) {
        var crc = new CRC32C();
        add(Json.tree(stored), crc);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    private static void add(JsonNode node, CRC32C crc) {
        // Adding zero turns −0 into 0.
        String text = node.isNumber() ? Double.toHexString(node.asDouble() + 0.0) : node.asText();
        crc.update((text + "\n").getBytes(StandardCharsets.UTF_8));
        node.forEach(child -> add(child, crc));
    }

    private static String checksum(Path file) {
        try (InputStream bytes = Files.newInputStream(file);
                var in = new CheckedInputStream(bytes, new CRC32C())) {
            in.transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().toHexDigits((int) in.getChecksum().getValue());
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    private static double millimetres(double metres) {
        return BigDecimal.valueOf(metres * 1000)
                .setScale(4, RoundingMode.HALF_EVEN)
                .doubleValue();
    }

    private static List<Double> millimetres(Vec3 point) {
        return DoubleStream.of(point.x(), point.y(), point.z())
                .mapToObj(CaseFiles::millimetres)
                .toList();
    }

    private static Vec3 metres(List<Double> millimetres) {
        return Vec3.ofMillimetres(millimetres.get(0), millimetres.get(1), millimetres.get(2));
    }
}
