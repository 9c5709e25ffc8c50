package org.sonodrill.formats;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.apiguardian.api.API.Status.INTERNAL;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/**
 * Rigid transforms between two RAS frames. ITK's text files, which 3D Slicer loads and saves, hold the transform that
 * resamples an image: from the fixed frame to the moving one, in LPS. That is the inverse of what moves the points.
 */
@API(status = INTERNAL)
public final class TransformFiles {
    private static final String KEY = "model_from_scan_mm";
    private static final double MAX_SHIFT_MM = 1e7;

    private TransformFiles() {}

    /** Returns the 4 x 4 matrix, by rows and in millimetres. */
    public static List<List<Double>> rowsMm(Pose<?, ?> pose) {
        List<Vec3> columns = List.of(
                pose.rotate(Vec3.X),
                pose.rotate(Vec3.Y),
                pose.rotate(Vec3.Z),
                pose.origin().times(1000));
        return List.of(
                columns.stream().map(Vec3::x).toList(),
                columns.stream().map(Vec3::y).toList(),
                columns.stream().map(Vec3::z).toList(),
                List.of(0.0, 0.0, 0.0, 1.0));
    }

    public static void writeItk(Path file, Pose<?, ?> fixedFromMoving) {
        List<List<Double>> rows = rowsMm(inOtherSystem(fixedFromMoving.inverse()));
        List<Double> parameters = new ArrayList<>();
        rows.subList(0, 3).forEach(row -> parameters.addAll(row.subList(0, 3)));
        rows.subList(0, 3).forEach(row -> parameters.add(row.get(3)));
        String text = "#Insight Transform File V1.0\n#Transform 0\nTransform: AffineTransform_double_3_3\nParameters: "
                + parameters.stream().map(String::valueOf).collect(Collectors.joining(" "))
                + "\nFixedParameters: 0 0 0\n";
        OutputFile.write(file, out -> out.write(text.getBytes(US_ASCII)));
    }

    /** Returns what moves the points, from ITK's text, a result of register, or the 12 or 16 numbers of a matrix in mm. */
    public static <A extends Frame, B extends Frame> Pose<A, B> read(Path file) {
        String text = InputFiles.text(file).strip();
        if (text.startsWith("#Insight Transform File")) {
            return itk(file, text);
        }
        if (text.startsWith("{")) {
            JsonNode matrix = Json.readTree(file).path(KEY);
            if (!matrix.isArray()) {
                throw new BadInputException(file, "has no " + KEY + ". Name the registration.json of a fit.");
            }
            text = matrix.toString();
        }
        String numbers = text.replaceAll("(?m)^\\s*#.*", "").replaceAll("[\\[\\],;]", " ");
        double[] m;
        try {
            m = Arrays.stream(Fields.words(numbers)).mapToDouble(Fields::parse).toArray();
        } catch (NumberFormatException e) {
            m = new double[0];
        }
        if (m.length != 12 && !(m.length == 16 && Math.abs(m[12]) + Math.abs(m[13]) + Math.abs(m[14]) < 1e-9)) {
            throw new BadInputException(
                    file, "is neither an ITK transform as text, nor a 4 x 4 matrix by rows, with decimal points.");
        }
        return rigid(file, m, 4, new Vec3(m[3], m[7], m[11]));
    }

    private static <A extends Frame, B extends Frame> Pose<A, B> itk(Path file, String text) {
        Fields fields = new Fields(file);
        List<String[]> pairs = text.lines()
                .filter(line -> !line.startsWith("#") && line.contains(":"))
                .map(line -> line.split(":", 2))
                .toList();
        pairs.forEach(pair -> fields.put(pair[0].strip(), pair[1].strip()));
        String kind = fields.required("Transform").toLowerCase(Locale.ROOT);
        if (pairs.stream().filter(pair -> pair[0].strip().equals("Transform")).count() > 1
                || !kind.matches("(affinetransform|matrixoffsettransformbase|rigid3dtransform)_(double|float)_3_3")) {
            throw new BadInputException(
                    file, "holds several transforms, or one that is no matrix. Save it as one linear transform.");
        }
        double[] m = fields.numbers("Parameters", 12);
        double[] c = fields.numbers("FixedParameters", 3);
        // y = R(x − c) + c + t
        Vec3 centreMm = new Vec3(c[0], c[1], c[2]);
        Pose<B, A> aboutCentre = rigid(file, m, 3, new Vec3(m[9], m[10], m[11]).plus(centreMm));
        return inOtherSystem(new Pose<B, A>(aboutCentre.rotation(), aboutCentre.apply(centreMm.times(-0.001))))
                .inverse();
    }

    static <A extends Frame, B extends Frame> Pose<A, B> rigid(Path file, double[] m, int width, Vec3 shiftMm) {
        Vec3[] axes = new Vec3[3];
        Arrays.setAll(axes, n -> new Vec3(m[n], m[width + n], m[2 * width + n]));
        // Matrices are often copied with three or four decimals.
        double fault = Math.abs(axes[0].norm() - 1)
                + Math.abs(axes[1].norm() - 1)
                + Math.abs(axes[0].dot(axes[1]))
                + axes[0].cross(axes[1]).distanceTo(axes[2]);
        if (!(fault < 0.03 && shiftMm.norm() < MAX_SHIFT_MM)) {
            throw new BadInputException(file, "holds a scale, a shear or a mirror. Give a rigid transform.");
        }
        Vec3 x = axes[0].unit();
        Vec3 y = axes[1].across(x).unit();
        return new Pose<>(Rotation.ofAxes(x, y, x.cross(y)), shiftMm.times(0.001));
    }

    /** Takes both frames from RAS to LPS, or back. */
    private static <A extends Frame, B extends Frame> Pose<A, B> inOtherSystem(Pose<A, B> pose) {
        Rotation r = pose.rotation();
        return new Pose<>(new Rotation(r.w(), -r.x(), -r.y(), r.z()), CoordinateSystem.LPS.toRas(pose.origin()));
    }
}
