package org.sonodrill.segmentation.offline;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.ToDoubleFunction;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.formats.scan.Scan;
import org.sonodrill.geometry.Vec3;

/** Draws the found surface on its image, or on a sheet of images that are spread evenly through the recording. */
final class ScanSheet {
    private static final int MAX_IMAGES = 36;
    private static final int SHEET_WIDTH = 1800;
    private static final int GAP = 4;
    private static final Color SURFACE = new Color(255, 64, 0);
    private static final Color MODEL = new Color(0, 230, 255);

    private ScanSheet() {}

    static void write(ScanSurface surface, @Nullable ToDoubleFunction<Vec3> bone, OutputStream out) throws IOException {
        Scan scan = surface.scan();
        int shown = Math.min(MAX_IMAGES, scan.count());
        int columns = (int) Math.ceil(Math.sqrt(shown));
        int rows = (shown + columns - 1) / columns;
        // One image keeps its pixels, so that the drawing can be laid over it. Tiles get their true proportions.
        double wide = scan.width() * scan.acrossMetres();
        double deep = scan.depth() * scan.downMetres();
        double pixelsPerMetre = (double) SHEET_WIDTH / columns / Math.max(wide, deep);
        int width = shown == 1 ? scan.width() : (int) Math.ceil(wide * pixelsPerMetre);
        int height = shown == 1 ? scan.depth() : (int) Math.ceil(deep * pixelsPerMetre);
        var sheet = new BufferedImage(
                columns * (width + GAP) - GAP, rows * (height + GAP) - GAP, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.setBackground(Color.DARK_GRAY);
        pen.clearRect(0, 0, sheet.getWidth(), sheet.getHeight());
        for (int tile = 0; tile < shown; tile++) {
            var tilePen = (Graphics2D)
                    pen.create(tile % columns * (width + GAP), tile / columns * (height + GAP), width, height);
            int image = (int) ((tile + 0.5) * scan.count() / shown);
            tilePen.scale((double) width / scan.width(), (double) height / scan.depth());
            draw(surface, image, tilePen);
            if (bone != null) {
                outline(scan, image, bone, (double) scan.width() / width, (double) scan.depth() / height, tilePen);
            }
            tilePen.dispose();
        }
        pen.dispose();
        try (var stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(sheet, "png", stream);
        }
    }

    /** Marks the places, a pixel of the sheet apart, between which the distance changes its sign. */
    private static void outline(
            Scan scan, int image, ToDoubleFunction<Vec3> bone, double columnStep, double rowStep, Graphics2D pen) {
        Vec3 corner = scan.pointAt(image, -0.5, -0.5).orElse(null);
        if (corner == null) {
            return;
        }
        Vec3 right = scan.pointAt(image, columnStep - 0.5, -0.5).orElseThrow().minus(corner);
        Vec3 down = scan.pointAt(image, -0.5, rowStep - 0.5).orElseThrow().minus(corner);
        boolean[] inside = new boolean[(int) (scan.width() / columnStep)];
        pen.setColor(MODEL);
        for (int y = 0; y * rowStep < scan.depth(); y++) {
            for (int x = 0; x < inside.length; x++) {
                boolean above = inside[x];
                inside[x] = bone.applyAsDouble(corner.plus(right.times(x)).plus(down.times(y))) < 0;
                if ((y > 0 && inside[x] != above) || (x > 0 && inside[x] != inside[x - 1])) {
                    pen.fill(new Rectangle2D.Double((x - 0.5) * columnStep, (y - 0.5) * rowStep, columnStep, rowStep));
                }
            }
        }
    }

    private static void draw(ScanSurface surface, int image, Graphics2D pen) {
        Scan scan = surface.scan();
        byte[] pixels = scan.pixels(image);
        int[] colours = new int[pixels.length];
        for (int n = 0; n < pixels.length; n++) {
            colours[n] = (pixels[n] & 255) * 0x010101;
        }
        var picture = new BufferedImage(scan.width(), scan.depth(), BufferedImage.TYPE_INT_RGB);
        picture.setRGB(0, 0, scan.width(), scan.depth(), colours, 0, scan.width());
        pen.setRenderingHint(RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
        pen.drawImage(picture, 0, 0, null);
        pen.setColor(SURFACE);
        double thickness = 3 / pen.getTransform().getScaleY();
        for (ScanSurface.Point point : surface.points().get(image)) {
            pen.fill(new Rectangle2D.Double(point.column(), point.row() + 0.5 - thickness / 2, 1, thickness));
        }
    }
}
