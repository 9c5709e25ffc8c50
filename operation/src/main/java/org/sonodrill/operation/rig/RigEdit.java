package org.sonodrill.operation.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.YamlText;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** Gathers a calibration's results, and writes them into a rig file all at once. The rest of the file stays as it is. */
@API(status = API.Status.INTERNAL)
public final class RigEdit {
    private static final int MAX_BYTES = 1 << 20;

    private final String method;
    private final List<UnaryOperator<YamlText>> changes = new ArrayList<>();
    private final List<Calibrated> measured = new ArrayList<>();

    public RigEdit(String method) {
        this.method = method;
    }

    public RigEdit set(String path, double value) {
        return set(path, plain(value));
    }

    public RigEdit set(String path, List<Double> values) {
        return set(path, list(values));
    }

    public RigEdit set(String path, Pose<?, ?> pose) {
        return set(path, "[\n" + String.join(",\n", RigFileWriter.rows(pose)) + "]");
    }

    /** The tool's place on the flange then follows from its marker's, and so stays right when the tool is measured anew. */
    public RigEdit setFlangeFromMarker(String arm, Pose<Frame.Flange, Frame.Marker> pose) {
        changes.add(text -> text.renamed(arm, "flange_from_tool_mm", "flange_from_marker_mm"));
        return set(arm + ".flange_from_marker_mm", pose);
    }

    /** Sets a tool in its marker's frame. The marker keeps its place on the flange, if that is known. */
    public <T extends Frame> RigEdit setTool(String arm, KnownMounting<T> known, Pose<Frame.Marker, T> markerFromTool) {
        if (known.flangeFromMarker() != null) {
            setFlangeFromMarker(arm, known.flangeFromMarker());
        }
        return set(arm + ".marker_from_tool_mm", markerFromTool);
    }

    private RigEdit set(String path, String json) {
        changes.add(text -> text.with(path, json));
        return this;
    }

    /** Notes a measurement: its value as the file has it, and its uncertainty in SI units. */
    public RigEdit note(Calibrated what, List<Double> value, double rms, double bound) {
        measured.add(what);
        return set(
                "calibration." + what.key(),
                "{\"value\": " + list(value) + ", \"rms\": " + plain(what.written(rms)) + ", \"bound\": "
                        + plain(what.written(bound)) + ", \"method\": "
                        + Json.line(method).strip() + ", \"date\": \""
                        + LocalDate.now(ZoneId.systemDefault()) + "\"}");
    }

    public static List<Double> value(Vec3 vector) {
        return List.of(vector.x(), vector.y(), vector.z());
    }

    public List<Calibrated> measured() {
        return List.copyOf(measured);
    }

    /** Returns the rig as it now is. The file as it was is kept beside it, with .bak added to its name. */
    public Rig writeTo(Path file) {
        var unused = Rig.readToCalibrate(file);
        byte[] before = InputFiles.bytes(file, MAX_BYTES);
        var text = new YamlText(InputFiles.text(file).replace('\u00a0', ' '))
                .with("format_version", String.valueOf(RigFile.FORMAT_VERSION));
        for (UnaryOperator<YamlText> change : changes) {
            text = change.apply(text);
        }
        byte[] after = text.text().getBytes(UTF_8);
        OutputFile.write(file.resolveSibling(file.getFileName() + ".bak"), out -> out.write(before));
        OutputFile.write(file, out -> out.write(after));
        try {
            return Rig.readToCalibrate(file);
        } catch (BadInputException e) {
            OutputFile.write(file, out -> out.write(before));
            throw new BadInputException("the result was not kept, since with it " + e.getMessage(), e);
        }
    }

    private static String list(List<Double> values) {
        return values.stream().map(RigEdit::plain).collect(Collectors.joining(", ", "[", "]"));
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value)
                .setScale(4, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }
}
