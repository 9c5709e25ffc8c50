package org.sonodrill.planning.picture;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Cut;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Direction;
import org.sonodrill.planning.shape.Mask;

/** One square cut through a CT, to be drawn on in patient coordinates. */
@API(status = INTERNAL)
public final class Panel {
    public static final int PIXELS = 520;

    private static final double BLACK_HU = -300;
    private static final double WHITE_HU = 1100;
    private static final double TEXT = 12;
    private static final int BLOCK = 4;

    private final Cut cut;
    private final BufferedImage image;
    private final Graphics2D pen;

    public Panel(Volume ct, Vec3 centre, Vec3 right, Vec3 up, double sideMetres) {
        cut = new Cut(centre, right, up, PIXELS, PIXELS, sideMetres / PIXELS);
        image = cut.render(ct, BLACK_HU, WHITE_HU);
        pen = smoothPen(image);
    }

    public static Graphics2D smoothPen(BufferedImage image) {
        Graphics2D pen = image.createGraphics();
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        return pen;
    }

    /** Traces the surface on which clearance is measured. */
    public void outline(Volume labels, IntPredicate isBone, Color colour) {
        var mask = new Mask(labels, isBone);
        // Most blocks are all bone or all not, which their corners show.
        int blocks = PIXELS / BLOCK;
        boolean[][] corner = sample(mask, 0, 0, blocks, BLOCK);
        for (int y = 0; y < blocks; y++) {
            for (int x = 0; x < blocks; x++) {
                if (isMixed(corner, x, y)) {
                    boolean[][] fine = sample(mask, x * BLOCK, y * BLOCK, BLOCK, 1);
                    for (int n = 0; n < BLOCK * BLOCK; n++) {
                        if (isMixed(fine, n % BLOCK, n / BLOCK)) {
                            image.setRGB(x * BLOCK + n % BLOCK, y * BLOCK + n / BLOCK, colour.getRGB());
                        }
                    }
                }
            }
        }
    }

    private boolean[][] sample(Mask mask, int left, int top, int cells, int pixels) {
        boolean[][] inside = new boolean[cells + 1][cells + 1];
        for (int y = 0; y <= cells; y++) {
            for (int x = 0; x <= cells; x++) {
                inside[y][x] = mask.contains(cut.pointAt(left + x * pixels, top + y * pixels));
            }
        }
        return inside;
    }

    private static boolean isMixed(boolean[][] inside, int x, int y) {
        return inside[y][x] != inside[y][x + 1]
                || inside[y][x] != inside[y + 1][x]
                || inside[y][x] != inside[y + 1][x + 1];
    }

    /** Joins the points' projections, and closes the figure if there are more than two. */
    public void line(Color colour, Vec3... points) {
        var path = new Path2D.Double();
        Point2D last = cut.pixelOf(points[points.length - 1]);
        path.moveTo(last.getX(), last.getY());
        for (Vec3 point : points) {
            Point2D at = cut.pixelOf(point);
            path.lineTo(at.getX(), at.getY());
        }
        use(colour);
        pen.draw(path);
    }

    /** Draws the outline of a cylinder whose axis lies in the cut. */
    public void rod(Color colour, Vec3 from, Vec3 to, double diameterMetres) {
        Vec3 half = to.minus(from).cross(cut.right().cross(cut.up())).unit().times(diameterMetres / 2);
        line(colour, from.plus(half), to.plus(half), to.minus(half), from.minus(half));
    }

    /** Draws the projection of a cylinder that may point any way. */
    public void cylinder(Color colour, Vec3 from, Vec3 to, double diameterMetres) {
        Vec3 along = to.minus(from).unit();
        Vec3 side = along.cross(cut.right().cross(cut.up()));
        Vec3 u = (side.norm() > 0 ? side.unit() : cut.right()).times(diameterMetres / 2);
        Vec3 v = along.cross(u);
        for (Vec3 end : new Vec3[] {from, to}) {
            Vec3[] rim = new Vec3[32];
            Arrays.setAll(
                    rim, n -> end.plus(u.times(Math.cos(n * Math.PI / 16))).plus(v.times(Math.sin(n * Math.PI / 16))));
            line(colour, rim);
        }
        line(colour, from.plus(u), to.plus(u));
        line(colour, from.minus(u), to.minus(u));
    }

    /** Writes about a point. */
    public void label(Color colour, Vec3 point, String text) {
        Point2D at = cut.pixelOf(point);
        Lettering.draw(pen, text, at.getX() - Lettering.width(text, TEXT) / 2, at.getY() + TEXT / 2, TEXT, colour);
    }

    public void circle(Color colour, Vec3 centre, double diameterMetres) {
        Point2D at = cut.pixelOf(centre);
        double size = diameterMetres / cut.pixelMetres();
        use(colour);
        pen.draw(new Ellipse2D.Double(at.getX() - size / 2, at.getY() - size / 2, size, size));
    }

    /** Adds a title, a scale and the patient's directions, which come from the cut itself and so cannot disagree. */
    public BufferedImage finish(String title) {
        Lettering.draw(pen, title, 12, PIXELS - 12, TEXT, Color.WHITE);
        mark(cut.right().times(-1), 10, PIXELS / 2.0 + 8);
        mark(cut.right(), PIXELS - 22, PIXELS / 2.0 + 8);
        mark(cut.up(), PIXELS / 2.0 - 6, 26);
        double bar = 0.01 / cut.pixelMetres();
        Lettering.draw(pen, "10 mm", PIXELS - 14 - Lettering.width("10 mm", TEXT), 24, TEXT, Color.WHITE);
        pen.setStroke(new BasicStroke(3, BasicStroke.CAP_BUTT, BasicStroke.JOIN_MITER));
        pen.draw(new Line2D.Double(PIXELS - 14 - bar, 34, PIXELS - 14, 34));
        pen.dispose();
        return image;
    }

    private void mark(Vec3 direction, double x, double y) {
        Lettering.draw(pen, String.valueOf(Direction.of(direction).letter), x, y, 17, Color.WHITE);
    }

    private void use(Color colour) {
        pen.setColor(colour);
        pen.setStroke(new BasicStroke(1.5f));
    }
}
