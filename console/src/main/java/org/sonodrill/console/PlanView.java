package org.sonodrill.console;

import static org.sonodrill.console.Pictures.millimetres;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.image.BufferedImage;
import java.util.function.IntPredicate;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.imaging.Contour;
import org.sonodrill.imaging.Cut;
import org.sonodrill.v1.CorridorSection;

/** What does not change during an operation: two cuts of the CT along the planned axis, and the corridor. */
final class PlanView {
    private static final double PIXEL_METRES = 0.00025;
    private static final int COLUMNS = 480;
    private static final int ROWS = 192;
    private static final double BEYOND_TIP_METRES = 0.025;
    private static final double BLACK_HU = -250;
    private static final double WHITE_HU = 1250;

    private PlanView() {}

    static ObjectNode of(Chart chart) {
        Pose<Frame.Patient, Frame.Screw> patientFromScrew = chart.screw().patientFromScrew();
        ObjectNode plan = Json.object()
                .put("title", chart.title())
                .put("setting", chart.setting())
                .put("controller", chart.procedure().getController())
                .put("unattended_hold_s", Timings.UNATTENDED_HOLD.toSeconds())
                .put("length_mm", millimetres(chart.screw().lengthMetres()))
                .put("drill_mm", millimetres(chart.drillDiameterMetres()));
        plan.set("axial", along(chart, patientFromScrew.rotate(Vec3.Y)));
        plan.set("sagittal", along(chart, patientFromScrew.rotate(Vec3.Z)));
        Pictures.compass(
                plan.putObject("across"), patientFromScrew.rotate(Vec3.Y.times(-1)), patientFromScrew.rotate(Vec3.Z));
        ArrayNode corridor = plan.putArray("corridor");
        for (CorridorSection section : chart.procedure().getCorridor().getSectionsList()) {
            ObjectNode entry = corridor.addObject().put("x", millimetres(section.getXM()));
            ArrayNode gradeA = entry.putArray("A");
            section.getGradeAOffsetsMList().forEach(offset -> gradeA.add(millimetres(offset)));
            ArrayNode gradeB = entry.putArray("B");
            section.getGradeBOffsetsMList().forEach(offset -> gradeB.add(millimetres(offset)));
        }
        return plan;
    }

    /** The picture's x is the screw frame's, and its y is minus the screw frame's y or z. */
    private static ObjectNode along(Chart chart, Vec3 up) {
        double width = COLUMNS * PIXEL_METRES;
        double height = ROWS * PIXEL_METRES;
        Vec3 right = chart.screw().direction();
        Vec3 centre = chart.screw().tip().plus(right.times(BEYOND_TIP_METRES - width / 2));
        var cut = new Cut(centre, right, up, COLUMNS, ROWS, PIXEL_METRES);
        BufferedImage image = cut.render(chart.ct(), BLACK_HU, WHITE_HU);
        byte[] grey = new byte[COLUMNS * ROWS];
        for (int n = 0; n < grey.length; n++) {
            grey[n] = (byte) image.getRGB(n % COLUMNS, n / COLUMNS);
        }
        ObjectNode picture = Pictures.of(
                COLUMNS, ROWS, grey, 1000 * (BEYOND_TIP_METRES - width), -500 * height, 1000 * width, 1000 * height);
        IntPredicate target = label -> label == chart.targetLabel();
        Pictures.outline(picture, "target", Contour.of(cut, 2, chart.labels(), target, point -> point), PIXEL_METRES);
        Pictures.compass(picture, right, up);
        return picture;
    }
}
