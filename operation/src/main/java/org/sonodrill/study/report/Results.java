package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grades;

/** Stores what came of an operation: result.json for programs, and report.html for people. */
public final class Results {
    private static final int FORMAT_VERSION = 1;

    private Results() {}

    /** Writes both files into a folder, replacing any that are there. */
    public static void write(Operation operation, Grades grades, Path folder) {
        write(operation, grades, Json.object(), folder);
    }

    /** As the other {@code write}, with more entries for result.json. */
    public static void write(Operation operation, Grades grades, ObjectNode more, Path folder) {
        byte[] json = (json(operation, grades, more) + "\n").getBytes(StandardCharsets.UTF_8);
        byte[] html = new Page(operation, grades).html().getBytes(StandardCharsets.UTF_8);
        OutputFile.write(folder.resolve("report.html"), out -> out.write(html));
        OutputFile.write(folder.resolve("result.json"), out -> out.write(json));
    }

    /** Returns the text of result.json. A figure that the operation does not have is null. */
    public static String json(Operation operation, Grades grades) {
        return json(operation, grades, Json.object());
    }

    public static String json(Operation operation, Grades grades, ObjectNode more) {
        ObjectNode json = Json.object()
                .put("format_version", FORMAT_VERSION)
                .put("outcome", operation.outcome().name().toLowerCase(Locale.ROOT))
                .put("reason", operation.reason())
                .put("controller", operation.controller())
                .put("seed", operation.seed())
                .put("mode", operation.live() ? "live" : "lockstep")
                .put("level", operation.plan().level().name())
                .put("side", operation.plan().side().toString())
                .put("ct_generated", operation.plan().ctGenerated());
        operation.id().ifPresent(id -> json.put("operation_id", id));
        OperationCourse.put(json, operation, grades);
        putGrades(json, grades);
        Double screwBreach = grades.screwBreachMetres(operation.plan());
        json.put(
                        "screw_grade",
                        screwBreach == null ? null : Grade.ofBreach(screwBreach).name())
                .put("screw_breach_mm", scaled(screwBreach, 1000));
        OptionalDouble contained = new Trajectory(operation).containment();
        json.put("steps", operation.steps().size())
                .put("tube_containment", contained.isPresent() ? scaled(contained.getAsDouble(), 1) : null)
                .put("frames_used", operation.framesUsed())
                .put("frames_missed", operation.framesMissed())
                .put("simulated_s", scaled(operation.simulatedSeconds(), 1))
                .put("wall_s", scaled(operation.wallSeconds(), 1));
        if (operation.live()) {
            Latencies.Span latency = new Latencies(operation.steps()).receivedToAccepted();
            json.put("latency_p50_ms", scaled(latency.percentileMs(50), 1))
                    .put("latency_p99_ms", scaled(latency.percentileMs(99), 1))
                    .put("frames", operation.framesUsed() + operation.framesMissed())
                    .put("deadline_misses", operation.framesMissed());
        }
        ObjectNode settings = json.putObject("settings");
        operation.settings().forEach(setting -> settings.put(setting.name(), setting.value()));
        if (operation.world() != null) {
            json.set("world", operation.world().json());
        }
        return Json.text(json.setAll(more));
    }

    private static void putGrades(ObjectNode json, Grades grades) {
        Grade grade = grades.grade();
        ScrewAxis drilled = grades.drilled();
        json.put("grade", grade == null ? null : grade.name())
                .put("breach_mm", scaled(grades.breachMetres(), 1000))
                .put("tight_breach_mm", scaled(grades.tightBreachMetres(), 1000))
                .put("breakthrough", grades.breakthrough());
        putPoint(json, "drilled_entry_ras_mm", drilled == null ? null : drilled.entry());
        putPoint(json, "drilled_tip_ras_mm", drilled == null ? null : drilled.tip());
        json.put("lateral_error_mm", drilled == null ? null : scaled(grades.lateralErrorMetres(), 1000))
                .put("depth_error_mm", drilled == null ? null : scaled(grades.depthErrorMetres(), 1000))
                .put("angle_error_deg", drilled == null ? null : scaled(grades.angleErrorRadians(), 180 / Math.PI))
                .put("iou", drilled == null ? null : scaled(grades.iou(), 1));
    }

    private static void putPoint(ObjectNode json, String key, @Nullable Vec3 point) {
        if (point == null) {
            json.putNull(key);
        } else {
            json.putArray(key)
                    .add(scaled(point.x(), 1000))
                    .add(scaled(point.y(), 1000))
                    .add(scaled(point.z(), 1000));
        }
    }

    /** Converts to the stored unit, and keeps four decimals. */
    private static @Nullable Double scaled(@Nullable Double value, double factor) {
        if (value == null || !Double.isFinite(value)) {
            return null;
        }
        return Math.round(value * factor * 1e4) / 1e4;
    }
}
