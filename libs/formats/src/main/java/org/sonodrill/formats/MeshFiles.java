package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.geometry.Vec3;

/** Reads STL, PLY, OBJ and VTK's .vtk and .vtp into metres. The file's extension decides the format. */
public final class MeshFiles {
    private static final int MAX_BYTES = 512 << 20;

    /** As 3D Slicer writes it into a header or a comment. */
    private static final Pattern SPACE = Pattern.compile("(?i)SPACE\\s*=\\s*([RLAPSI]{3})");

    private static final Pattern UNIT = Pattern.compile(
            "(?i)\\bunits?\\s*[=:]\\s*([ucm]?m|in|inch|inches|microns?|(?:micro|milli|centi)?met(?:er|re)s?)\\b");

    /** No bone is under a millimetre across, and no spine over a metre long. */
    private static final double METRES_BELOW = 1;

    private static final double SUSPECT_BELOW = 15;

    /** A mesh in its file's own axes, and what the file says that those are. */
    public record Stored(String format, Mesh mesh, Optional<CoordinateSystem> system) {}

    private MeshFiles() {}

    public static boolean isMesh(Path file) {
        return !formatOf(file).isEmpty();
    }

    /**
     * Reads a mesh into RAS.
     *
     * @param unlessStated the system that the user named. If it is null and the file states none, the error asks for
     *     the option {@code --mesh-space}.
     */
    public static Mesh read(Path file, @Nullable CoordinateSystem unlessStated) {
        return inRas(file, open(file), unlessStated);
    }

    /** As {@link #read}, for a file that has been opened. */
    @API(status = INTERNAL)
    public static Mesh inRas(Path file, Stored stored, @Nullable CoordinateSystem unlessStated) {
        CoordinateSystem system = stored.system().orElse(unlessStated);
        if (system == null) {
            throw new BadInputException(
                    file,
                    "does not state its coordinate system, and a wrong guess would swap left and right. Add"
                            + " --mesh-space LPS (3D Slicer since 4.11, and DICOM tools) or --mesh-space RAS.");
        }
        List<String> warnings = new ArrayList<>(stored.mesh().warnings());
        if (unlessStated != null && unlessStated != system) {
            warnings.add(
                    "it states that it is in " + system + ", so it is read as that and not as " + unlessStated + ".");
        }
        return stored.mesh().moved(system::toRas, warnings);
    }

    public static Stored open(Path file) {
        return MeshGroups.open(file).whole();
    }

    static Stored mended(Path file, Solid solid, CharSequence remarks) {
        List<String> warnings = new ArrayList<>();
        double metres = metresPerUnit(file, remarks, solid.points, warnings);
        if (solid.holes > 0) {
            warnings.add(String.format(
                    Locale.ROOT, "it has %d hole(s), %.2f %% of its area.", solid.holes, 100 * solid.holeShare));
        }
        List<Vec3> points =
                solid.points.stream().map(point -> point.times(metres)).toList();
        return new Stored(formatOf(file), new Mesh(file, solid, points, warnings), system(file, remarks));
    }

    private static String formatOf(Path file) {
        String name = file.toString().toUpperCase(Locale.ROOT);
        return name.matches("(?s).*\\.(STL|PLY|OBJ|VTK|VTP)") ? name.substring(name.length() - 3) : "";
    }

    static Polygons parse(Path file) {
        try {
            return switch (formatOf(file)) {
                case "STL" -> StlReader.read(file, MAX_BYTES);
                case "PLY" -> PlyReader.read(file, InputFiles.bytes(file, MAX_BYTES));
                case "OBJ" -> ObjReader.read(file, InputFiles.bytes(file, MAX_BYTES));
                case "VTK" -> VtkReader.read(file, InputFiles.bytes(file, MAX_BYTES));
                case "VTP" -> VtpReader.read(file, InputFiles.bytes(file, MAX_BYTES));
                default ->
                    throw new BadInputException(
                            file, "is not an .stl, .ply, .obj, .vtk or .vtp file. Export the mesh as one.");
            };
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    static Optional<CoordinateSystem> system(Path file, CharSequence remarks) {
        List<String> stated = SPACE.matcher(remarks)
                .results()
                .map(match -> match.group(1).toUpperCase(Locale.ROOT))
                .distinct()
                .toList();
        if (stated.size() > 1 || !List.of("RAS", "LPS").containsAll(stated)) {
            throw new BadInputException(
                    file,
                    "states the coordinate system " + String.join(" and ", stated) + ". Export it in RAS or in LPS.");
        }
        return stated.stream().findFirst().map(CoordinateSystem::valueOf);
    }

    private static double metresPerUnit(Path file, CharSequence remarks, List<Vec3> points, List<String> warnings) {
        Vec3 box = Mesh.high(points).minus(Mesh.low(points));
        double across = Math.max(box.x(), Math.max(box.y(), box.z()));
        var stated = UNIT.matcher(remarks);
        if (stated.find()) {
            double metres = Lengths.metresPer(file, stated.group(1));
            // Exporters write their scene's unit, whatever the model was drawn in.
            if (across * metres >= 1e-3 && across * metres <= 2) {
                return metres;
            }
            warnings.add("it states the unit " + stated.group(1) + ", which its size does not bear out.");
        }
        if (across < METRES_BELOW) {
            warnings.add(String.format(Locale.ROOT, "it is only %.3g across, so it is read as metres.", across));
            return 1;
        }
        if (across < SUSPECT_BELOW) {
            warnings.add(String.format(
                    Locale.ROOT, "it is only %.1f mm across. If it is in cm or inches, export it in mm.", across));
        }
        return Lengths.MILLIMETRE;
    }
}
