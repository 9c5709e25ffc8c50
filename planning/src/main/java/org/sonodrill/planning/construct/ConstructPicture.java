package org.sonodrill.planning.construct;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.PngFile;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.picture.Lettering;
import org.sonodrill.planning.picture.Palette;
import org.sonodrill.planning.picture.Panel;

/**
 * Draws a construct for a person to check: two radiographs of the labels, and below them a cut along each screw. The
 * patient's right is on the left throughout, as radiologists have it.
 */
final class ConstructPicture {
    private static final int HEADER = 44;
    private static final int GUTTER = 4;
    private static final int PITCH = Panel.PIXELS + GUTTER;
    private static final int RAYS = 200;
    private static final double RAY_STEP = 0.001;
    private static final double RAY_REACH = 0.08;
    private static final Color LEFT = Palette.SCREW;
    private static final Color RIGHT = Palette.DRILL;

    private final PatientAnatomy anatomy;
    private final PatientPlan plan;
    private final List<Screw> construct;

    private ConstructPicture(PatientAnatomy anatomy, PatientPlan plan) {
        this.anatomy = anatomy;
        this.plan = plan;
        construct = plan.construct();
    }

    static void write(Path file, PatientAnatomy anatomy, PatientPlan plan) {
        PngFile.write(file, new ConstructPicture(anatomy, plan).draw());
    }

    /** Draws all that stays outside the bone. */
    static void drawHead(Panel panel, Screw screw) {
        drawHead(panel, screw, Palette.SCREW);
    }

    private static void drawHead(Panel panel, Screw screw, Color colour) {
        ScrewAxis axis = screw.axis();
        Vec3 start = axis.pointAt(-screw.headStartMetres());
        if (screw.headStartMetres() > 1e-6) {
            panel.cylinder(colour, start, axis.entry(), screw.implant().shankDiameterMm() / 1000);
        }
        panel.cylinder(
                colour,
                axis.pointAt(-screw.headEndMetres()),
                start,
                screw.implant().headDiameterMm() / 1000);
    }

    private BufferedImage draw() {
        List<Level> levels = plan.screws().stream()
                .map(one -> one.pedicle().level())
                .distinct()
                .toList();
        var image = new BufferedImage(
                2 * PITCH - GUTTER, HEADER + (1 + levels.size()) * PITCH - GUTTER, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = Panel.smoothPen(image);
        pen.setColor(Palette.BACKGROUND);
        pen.fillRect(0, 0, image.getWidth(), image.getHeight());
        Lettering.draw(
                pen, construct.size() + " OF " + plan.screws().size() + " SCREWS PLANNED", 12, 30, 17, Color.WHITE);
        Lettering.draw(pen, "RIGHT", 760, 30, 12, RIGHT);
        Lettering.draw(pen, "LEFT", 850, 30, 12, LEFT);
        Lettering.draw(pen, "RODS", 930, 30, 12, Palette.PROBE);
        if (!construct.isEmpty()) {
            pen.drawImage(radiograph(Vec3.X.times(-1), "THE LABELS, FROM THE FRONT"), 0, HEADER, null);
            pen.drawImage(radiograph(Vec3.Y.times(-1), "FROM THE LEFT"), PITCH, HEADER, null);
        }
        for (PatientPlan.Entry entry : plan.screws()) {
            int x = entry.pedicle().side() == Side.RIGHT ? 0 : PITCH;
            int y = HEADER + (1 + levels.indexOf(entry.pedicle().level())) * PITCH;
            String name = entry.pedicle().toString().toUpperCase(Locale.ROOT);
            entry.screw()
                    .ifPresentOrElse(
                            screw -> pen.drawImage(cut(screw, name, entry), x, y, null),
                            () -> Lettering.draw(pen, name + ": REFUSED", x + 130, y + PITCH / 2.0, 17, Color.WHITE));
        }
        pen.dispose();
        return image;
    }

    private BufferedImage cut(Screw screw, String name, PatientPlan.Entry entry) {
        ScrewAxis axis = screw.axis();
        Volume labels = anatomy.labels();
        Volume ct = Objects.requireNonNullElseGet(
                anatomy.ct(), () -> new Volume(labels.grid(), n -> labels.at(n) > 0 ? 300 : -200));
        Vec3 right = axis.direction().cross(Vec3.Z).unit();
        Vec3 normal = right.cross(axis.direction());
        Vec3 rows = Vec3.X.across(normal).unit().times(-1);
        var panel = new Panel(ct, axis.pointAt(0.3 * axis.lengthMetres()), rows, rows.cross(normal), 0.105);
        int label = screw.pedicle().level().verseLabel();
        panel.outline(labels, value -> value != 0 && value != label, Palette.NEIGHBOUR);
        panel.outline(labels, value -> value == label, Palette.TARGET);
        draw(panel, screw);
        String grade = Objects.requireNonNull(entry.certificate()).screwGrade();
        return panel.finish(name + ", " + screw.implant().size().replace('x', 'X') + ", "
                + (grade == null ? "UNCERTIFIED" : "SCREW GRADE " + grade));
    }

    private static void draw(Panel panel, Screw screw) {
        Color colour = screw.pedicle().side() == Side.LEFT ? LEFT : RIGHT;
        panel.cylinder(
                colour,
                screw.axis().entry(),
                screw.axis().tip(),
                screw.implant().diameterMetres());
        drawHead(panel, screw, colour);
    }

    private BufferedImage radiograph(Vec3 rows, String title) {
        List<Vec3> ends = new ArrayList<>();
        construct.forEach(
                screw -> ends.addAll(List.of(screw.headCentre(), screw.axis().tip())));
        Vec3 centre = ends.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / ends.size());
        double side = 0.06
                + 2
                        * ends.stream()
                                .mapToDouble(
                                        end -> end.minus(centre).across(Vec3.X).norm())
                                .max()
                                .orElseThrow();
        var panel = new Panel(projection(centre, rows, side), centre, rows, Vec3.Z, side);
        Screw[] last = new Screw[2];
        for (Screw screw : construct) {
            draw(panel, screw);
            int row = screw.pedicle().side() == Side.LEFT ? 0 : 1;
            if (last[row] != null) {
                panel.line(Palette.PROBE, last[row].headCentre(), screw.headCentre());
            }
            last[row] = screw;
        }
        for (Level level :
                construct.stream().map(one -> one.pedicle().level()).distinct().toList()) {
            Vec3 body = anatomy.at(level).vertebra().centre();
            panel.label(
                    Color.WHITE,
                    centre.minus(rows.times(0.41 * side)).plus(Vec3.Z.times(body.z() - centre.z())),
                    level.name());
        }
        return panel.finish(title);
    }

    /** Returns one slice that is the brighter, the more bone lies along the line of sight. */
    private Volume projection(Vec3 centre, Vec3 rows, double sideMetres) {
        double pixel = sideMetres / (RAYS - 1);
        Vec3 sight = Vec3.Z.cross(rows);
        var grid = new Grid(
                RAYS,
                RAYS,
                1,
                centre.minus(rows.plus(Vec3.Z).times(sideMetres / 2)),
                rows.times(pixel),
                Vec3.Z.times(pixel),
                sight);
        Volume labels = anatomy.labels();
        Grid voxels = labels.grid();
        Vec3 step = voxels.indexOf(sight.times(RAY_STEP)).minus(voxels.indexOf(Vec3.ZERO));
        float[] values = new float[RAYS * RAYS];
        for (int ray = 0; ray < values.length; ray++) {
            int row = ray / RAYS;
            Vec3 from = voxels.indexOf(grid.pointAt(ray % RAYS, row, 0).minus(sight.times(RAY_REACH)));
            int inBone = 0;
            for (int n = 0; n * RAY_STEP < 2 * RAY_REACH; n++) {
                int i = (int) Math.floor(from.x() + n * step.x() + 0.5);
                int j = (int) Math.floor(from.y() + n * step.y() + 0.5);
                int k = (int) Math.floor(from.z() + n * step.z() + 0.5);
                boolean inside = i >= 0 && j >= 0 && k >= 0 && i < voxels.ni() && j < voxels.nj() && k < voxels.nk();
                inBone += inside && labels.at(i, j, k) > 0 ? 1 : 0;
            }
            values[ray] = (float) (-300 + 1100 * (1 - Math.exp(-inBone * RAY_STEP / 0.04)));
        }
        return Volume.of(grid, values);
    }
}
