package org.sonodrill.study.report;

import java.awt.geom.Point2D;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Cut;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.html.Svg;

/** A cut through a CT or an ultrasound volume, with what is drawn over it. */
final class Scan {
    private static final int CONTOUR_CELL_PIXELS = 2;

    private final Cut cut;
    private final Svg svg;

    Scan(Cut cut, Volume volume, double black, double white, String description) {
        this.cut = cut;
        svg = new Svg("scan", cut.widthPixels(), cut.heightPixels(), description);
        svg.greyImage(cut.render(volume, black, white));
    }

    /** Draws the 0.5 iso-line of some labels by marching squares. The mapping takes the cut's points to the labels. */
    void outline(String style, Volume labels, IntPredicate chosen, UnaryOperator<Vec3> toLabels) {
        Volume mask = new Volume(labels.grid(), offset -> chosen.test((int) labels.at(offset)) ? 1 : 0);
        int cell = CONTOUR_CELL_PIXELS;
        double[][] level = new double[cut.widthPixels() / cell + 1][cut.heightPixels() / cell + 1];
        for (int i = 0; i < level.length; i++) {
            for (int j = 0; j < level[i].length; j++) {
                Vec3 point = toLabels.apply(cut.pointAt(i * cell, j * cell));
                level[i][j] = (labels.grid().contains(point) ? mask.interpolate(point) : 0) - 0.5;
            }
        }
        StringBuilder data = new StringBuilder();
        for (int i = 0; i + 1 < level.length; i++) {
            for (int j = 0; j + 1 < level[i].length; j++) {
                crossCell(level, i, j, data);
            }
        }
        svg.path(style, data);
    }

    /** Draws the shadow that a drill with a round end casts on the cut. */
    void drill(String style, Vec3 from, Vec3 tip, double radiusMetres) {
        Point2D a = cut.pixelOf(from);
        Point2D b = cut.pixelOf(tip);
        double radius = radiusMetres / cut.pixelMetres();
        double angle = Math.atan2(b.getY() - a.getY(), b.getX() - a.getX());
        double dx = -radius * Math.sin(angle);
        double dy = radius * Math.cos(angle);
        svg.path(
                style,
                "M" + Svg.point(a.getX() + dx, a.getY() + dy) + "L" + Svg.point(b.getX() + dx, b.getY() + dy) + "A"
                        + Svg.point(radius, radius) + " 0 0 0 " + Svg.point(b.getX() - dx, b.getY() - dy) + "L"
                        + Svg.point(a.getX() - dx, a.getY() - dy) + "Z");
    }

    void circle(String style, Vec3 centre, double radiusMetres) {
        Point2D at = cut.pixelOf(centre);
        svg.circle(style, at.getX(), at.getY(), radiusMetres / cut.pixelMetres());
    }

    /** Names the edges by the patient's directions. The mapping turns the cut's directions into RAS. */
    void compass(UnaryOperator<Vec3> toPatient) {
        Vec3 right = toPatient.apply(cut.right());
        Vec3 up = toPatient.apply(cut.up());
        double middle = cut.heightPixels() / 2.0 + 5;
        svg.text("middle", 13, middle, letter(right.times(-1)));
        svg.text("middle", cut.widthPixels() - 13, middle, letter(right));
        svg.text("middle", cut.widthPixels() / 2.0, 20, letter(up));
        svg.text("middle", cut.widthPixels() / 2.0, cut.heightPixels() - 9, letter(up.times(-1)));
    }

    void scaleBar(int millimetres) {
        double end = 12 + millimetres / 1000.0 / cut.pixelMetres();
        svg.line("scale", 12, cut.heightPixels() - 12, end, cut.heightPixels() - 12);
        svg.text("start", 12, cut.heightPixels() - 20, millimetres + " mm");
    }

    String markup() {
        return svg.markup();
    }

    /** Joins the crossings on a cell's four edges in pairs. */
    private static void crossCell(double[][] level, int i, int j, StringBuilder data) {
        int[] is = {i, i + 1, i + 1, i, i};
        int[] js = {j, j, j + 1, j + 1, j};
        int crossings = 0;
        for (int edge = 0; edge < 4; edge++) {
            double a = level[is[edge]][js[edge]];
            double b = level[is[edge + 1]][js[edge + 1]];
            if ((a > 0) != (b > 0)) {
                double t = a / (a - b);
                double x = is[edge] + t * (is[edge + 1] - is[edge]);
                double y = js[edge] + t * (js[edge + 1] - js[edge]);
                data.append(crossings++ % 2 == 0 ? 'M' : 'L')
                        .append(Svg.point(x * CONTOUR_CELL_PIXELS, y * CONTOUR_CELL_PIXELS));
            }
        }
    }

    private static String letter(Vec3 ras) {
        double x = Math.abs(ras.x());
        double y = Math.abs(ras.y());
        if (x >= y && x >= Math.abs(ras.z())) {
            return ras.x() > 0 ? "R" : "L";
        }
        if (y >= Math.abs(ras.z())) {
            return ras.y() > 0 ? "A" : "P";
        }
        return ras.z() > 0 ? "S" : "I";
    }
}
