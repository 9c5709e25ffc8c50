package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;

/** Finds which axes of a NRRD header are spatial, and where they lie. */
final class NrrdSpace {
    private static final Pattern VECTOR = Pattern.compile("\\([^()]*+\\)|(?i:none)");
    private static final Pattern UNIT = Pattern.compile("\"([^\"]*+)\"");
    private static final Set<String> SPATIAL_KINDS = Set.of("domain", "space", "???", "none");
    private static final List<Vec3> AXES = List.of(Vec3.X, Vec3.Y, Vec3.Z);

    private final Path file;
    private final Fields fields;
    private final int rank;

    /** Empty if the header has none; zero for an axis that is not in space. */
    private final List<Vec3> directions;

    NrrdSpace(Path file, Fields fields, int rank) {
        this.file = file;
        this.fields = fields;
        this.rank = rank;
        directions = fields.has("space directions") ? vectors("space directions", rank) : List.of();
    }

    /** A list of flat frames counts as the third axis, as it does in MetaImage. */
    int[] spatialAxes() {
        String[] kinds = Fields.words(fields.text("kinds").orElse("").toLowerCase(Locale.ROOT));
        int[] axes = IntStream.range(0, rank)
                .filter(axis -> directions.isEmpty()
                        ? axis >= kinds.length || SPATIAL_KINDS.contains(kinds[axis])
                        : directions.get(axis).norm() > 0)
                .limit(3)
                .toArray();
        if (axes.length == 0) {
            throw fields.invalid(directions.isEmpty() ? "kinds" : "space directions", "at least one spatial axis");
        }
        return axes.length == 2 && axes[1] + 1 < rank ? new int[] {axes[0], axes[1], axes[1] + 1} : axes;
    }

    Placement placement(long[] sizes, List<String> warnings) {
        if (directions.isEmpty()) {
            return fromSpacings(sizes)
                    .mapped(CoordinateSystem.LPS::toRas)
                    .doubted("states no orientation (it has no \"space directions\")");
        }
        Vec3[] steps = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
        int[] axes = spatialAxes();
        for (int n = 0; n < axes.length; n++) {
            steps[n] = directions.get(axes[n]);
        }
        Vec3 origin = fields.has("space origin") ? vectors("space origin", 1).get(0) : Vec3.ZERO;
        if (!fields.has("space origin")) {
            warnings.add("it states no \"space origin\", so its first voxel is put at (0, 0, 0).");
        }
        boolean flat = steps[2].norm() == 0;
        if (axes.length == 1) {
            steps[1] = steps[0].cross(Math.abs(steps[0].z()) < steps[0].norm() / 2 ? Vec3.Z : Vec3.X);
        }
        if (flat) {
            Vec3 normal = steps[0].cross(steps[1]);
            steps[2] = normal.times(1 / normal.norm());
        }
        double[] unit = units("space units", 3, new int[] {0, 1, 2});
        Placement placement = Placement.of(origin, steps[0], steps[1], steps[2])
                .mapped(v -> new Vec3(v.x() * unit[0], v.y() * unit[1], v.z() * unit[2]));
        return inRas(flat && axes.length == 3 ? placement.doubted(ImageFile.FLAT_FRAMES) : placement);
    }

    private Placement inRas(Placement stored) {
        Optional<String> space = fields.text("space");
        return switch (space.orElse("").toLowerCase(Locale.ROOT).replaceAll("[- ]|time$", "")) {
            case "rightanteriorsuperior", "ras", "rast" -> stored;
            case "leftanteriorsuperior", "las", "last" -> stored.mapped(v -> new Vec3(0 - v.x(), v.y(), v.z()));
            case "leftposteriorsuperior", "lps", "lpst" -> stored.mapped(CoordinateSystem.LPS::toRas);
            // ITK takes any other space as LPS, and so does the best guess here.
            default ->
                stored.mapped(CoordinateSystem.LPS::toRas)
                        .doubted(space.map(name -> "is in the space " + Fields.quoted(name) + ", not a patient's")
                                .orElse("states no orientation (it names no \"space\")"));
        };
    }

    /** The older way to place an image, which knows no directions. */
    private Placement fromSpacings(long[] sizes) {
        double[] spacings = perAxis("spacings");
        double[] mins = perAxis("axis mins");
        double[] maxs = perAxis("axis maxs");
        String[] centres =
                Fields.words(fields.text(fields.oneOf("centers", "centerings")).orElse(""));
        int[] axes = spatialAxes();
        double[] unit = units("units", rank, axes);
        Vec3 origin = Vec3.ZERO;
        Vec3[] steps = AXES.stream().map(v -> v.times(Lengths.MILLIMETRE)).toArray(Vec3[]::new);
        for (int n = 0; n < axes.length; n++) {
            int axis = axes[n];
            boolean node = axis < centres.length && centres[axis].equalsIgnoreCase("node");
            double spacing = Double.isNaN(spacings[axis])
                    ? (maxs[axis] - mins[axis]) / (sizes[axis] - (node ? 1.0 : 0))
                    : spacings[axis];
            spacing = Double.isNaN(spacing) ? 1 : spacing;
            steps[n] = AXES.get(n).times(spacing * unit[axis]);
            if (!Double.isNaN(mins[axis])) {
                origin = origin.plus(AXES.get(n).times((mins[axis] + (node ? 0 : spacing / 2)) * unit[axis]));
            }
        }
        return Placement.of(origin, steps[0], steps[1], steps[2]);
    }

    private double[] perAxis(String name) {
        return fields.has(name)
                ? fields.numbers(name, rank)
                : IntStream.range(0, rank).mapToDouble(axis -> Double.NaN).toArray();
    }

    /** Returns metres per unit. Only the wanted entries need be lengths. */
    private double[] units(String name, int count, int[] wanted) {
        String text = fields.text(name).orElse("");
        List<String> names = text.contains("\"")
                ? UNIT.matcher(text).results().map(match -> match.group(1)).toList()
                : List.of(Fields.words(text));
        double[] metres = new double[count];
        for (int n : wanted) {
            metres[n] = Lengths.metresPer(file, n < names.size() ? names.get(n) : "");
        }
        return metres;
    }

    private List<Vec3> vectors(String name, int count) {
        List<String> parts = VECTOR.matcher(fields.required(name))
                .results()
                .map(MatchResult::group)
                .toList();
        if (parts.size() != count) {
            throw fields.invalid(name, count == 1 ? "one vector" : count + " vectors");
        }
        return parts.stream().map(part -> vector(name, part)).toList();
    }

    private Vec3 vector(String name, String part) {
        if (!part.startsWith("(")) {
            return Vec3.ZERO;
        }
        // A fourth component is time. Any other count than the space's own betrays decimal commas.
        int dimensions = fields.has("space")
                ? fields.required("space").matches("(?i).*time|[rl][ap]st") ? 4 : 3
                : (int) fields.wholeOr(3, "space dimension", 1, 8);
        double[] v = Arrays.copyOf(fields.numbers(name, part.replaceAll("[(),]", " "), dimensions), 3);
        return Double.isNaN(v[0]) && name.equals("space directions") ? Vec3.ZERO : new Vec3(v[0], v[1], v[2]);
    }
}
