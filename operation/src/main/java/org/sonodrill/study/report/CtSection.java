package org.sonodrill.study.report;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Cut;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.operation.html.Html;
import org.sonodrill.planning.Case;

/** The planned and the drilled hole on three cuts of the CT, oriented as a radiologist expects. */
final class CtSection {
    private static final int PIXELS = 360;
    private static final double WIDE_METRES = 0.100;
    private static final double CLOSE_METRES = 0.030;
    private static final double BLACK_HU = -250;
    private static final double WHITE_HU = 1000;
    private static final int PEDICLE_FROM_MM = 12;
    private static final int PEDICLE_TO_MM = 32;

    private final Case plan;
    private final @Nullable ScrewAxis drilled;
    private final double radiusMetres;

    CtSection(Case plan, @Nullable ScrewAxis drilled) {
        this.plan = plan;
        this.drilled = drilled;
        radiusMetres = plan.drillDiameterMetres() / 2;
    }

    String html() {
        ScrewAxis screw = plan.screw();
        Vec3 along = screw.direction();
        Vec3 superior = screw.patientFromScrew().rotate(Vec3.Z);
        Vec3 middle = screw.pointAt(0.3 * screw.lengthMetres());
        Vec3 left = superior.cross(along);
        // The axial cut keeps the patient upright, so the screw shows its angle. The fallbacks are for odd plans.
        Vec3 axialRight = Math.abs(superior.x()) < 0.9 ? Vec3.X.across(superior).times(-1) : left;
        Vec3 medial = axialRight.unit().times(0.011 * plan.side().sign());
        Vec3 sagittalUp = Vec3.Z.across(left);
        Cut axial = cut(middle.plus(medial), axialRight, axialRight.cross(superior), WIDE_METRES);
        Cut sagittal = cut(middle, sagittalUp.cross(left), sagittalUp, WIDE_METRES);
        int narrowestMm = narrowestMm();
        String lead = "The first two cuts hold the planned axis"
                + (drilled == null ? "" : ", and the hole is projected onto them")
                + ". The third crosses it at the isthmus, where the plan leaves the pedicle its thinnest wall."
                + (plan.ctGenerated()
                        ? " <strong>This CT is generated</strong> around the vertebra labels: it is no scan of anyone."
                        : "");
        return Html.section(
                drilled == null ? "The plan" : "Where the drill went",
                lead,
                Html.row(
                                "three",
                                Html.figure("Axial", lengthwise(axial, "Axial CT cut along the planned axis")),
                                Html.figure("Sagittal", lengthwise(sagittal, "Sagittal CT cut along the planned axis")),
                                Html.figure(
                                        "Across the isthmus, " + narrowestMm + "&nbsp;mm in",
                                        crosswise(narrowestMm / 1000.0, left, superior)))
                        + Html.row(
                                "legend",
                                Html.key("planned", "planned"),
                                drilled == null ? "" : Html.key("drilled", "drilled"),
                                Html.key("target", "surface of " + plan.level())));
    }

    private String lengthwise(Cut cut, String description) {
        Scan scan = scan(cut, description);
        if (drilled != null) {
            scan.drill("drilled", drilled.entry(), drilled.tip(), radiusMetres);
        }
        scan.drill("planned", plan.screw().entry(), plan.screw().tip(), radiusMetres);
        scan.scaleBar(20);
        return scan.markup();
    }

    private String crosswise(double depthMetres, Vec3 left, Vec3 superior) {
        Vec3 centre = plan.screw().pointAt(depthMetres);
        Vec3 along = plan.screw().direction();
        Scan scan = scan(cut(centre, left, superior, CLOSE_METRES), "CT cut across the pedicle");
        if (drilled != null) {
            double beyond = drilled.tip().minus(centre).dot(along);
            if (beyond >= 0) {
                Vec3 direction = drilled.direction();
                scan.circle(
                        "drilled", drilled.tip().minus(direction.times(beyond / direction.dot(along))), radiusMetres);
            }
        }
        scan.circle("planned", centre, radiusMetres);
        scan.scaleBar(5);
        return scan.markup();
    }

    private Scan scan(Cut cut, String description) {
        Scan scan = new Scan(cut, plan.ct(), BLACK_HU, WHITE_HU, description);
        scan.outline("target", plan.labels(), this::isTarget, UnaryOperator.identity());
        scan.compass(UnaryOperator.identity());
        return scan;
    }

    private int narrowestMm() {
        ScrewAxis screw = plan.screw();
        Vec3 centre = screw.pointAt((PEDICLE_FROM_MM + PEDICLE_TO_MM) / 2000.0);
        Vec3 reach = new Vec3(0.018, 0.018, 0.018);
        DistanceField field =
                DistanceField.of(plan.labels(), this::isTarget, centre.minus(reach), centre.plus(reach), 0.0006);
        int narrowest = PEDICLE_FROM_MM;
        for (int mm = narrowest; mm <= Math.min(PEDICLE_TO_MM, 1000 * screw.lengthMetres()); mm++) {
            if (field.at(screw.pointAt(mm / 1000.0)) > field.at(screw.pointAt(narrowest / 1000.0))) {
                narrowest = mm;
            }
        }
        return narrowest;
    }

    private boolean isTarget(int label) {
        return label == plan.level().verseLabel();
    }

    private static Cut cut(Vec3 centre, Vec3 right, Vec3 up, double widthMetres) {
        return new Cut(centre, right, up, PIXELS, PIXELS, widthMetres / PIXELS);
    }
}
