package org.sonodrill.operation.html;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.apiguardian.api.API;

/** An inline drawing. A style is a list of the style sheet's classes. */
@API(status = API.Status.INTERNAL)
public final class Svg {
    private final StringBuilder markup = new StringBuilder();
    private final int width;
    private final int height;

    /** The description is read out in place of the drawing. */
    public Svg(String style, int width, int height, String description) {
        this.width = width;
        this.height = height;
        markup.append("<svg class=\"" + style + "\" viewBox=\"0 0 " + width + " " + height
                + "\" role=\"img\" aria-label=\"" + Html.escape(description) + "\">");
    }

    /** Returns a point as path data has it. */
    public static String point(double x, double y) {
        return coordinate(x) + " " + coordinate(y);
    }

    public void path(String style, CharSequence data) {
        if (!data.isEmpty()) {
            markup.append("<path class=\"" + style + "\" d=\"" + data + "\"/>");
        }
    }

    public void line(String style, double x0, double y0, double x1, double y1) {
        path(style, "M" + point(x0, y0) + "L" + point(x1, y1));
    }

    public void box(String style, double x0, double y0, double x1, double y1) {
        path(style, "M" + point(x0, y0) + "L" + point(x1, y0) + " " + point(x1, y1) + " " + point(x0, y1) + "Z");
    }

    public void circle(String style, double x, double y, double radius) {
        markup.append("<circle class=\"" + style + "\" cx=\"" + coordinate(x) + "\" cy=\"" + coordinate(y) + "\" r=\""
                + coordinate(radius) + "\"/>");
    }

    public void text(String style, double x, double y, String text) {
        markup.append("<text class=\"" + style + "\" x=\"" + coordinate(x) + "\" y=\"" + coordinate(y) + "\">"
                + Html.escape(text) + "</text>");
    }

    /** Fills the drawing with a picture that has no colour. */
    public void greyImage(BufferedImage picture) {
        int width = picture.getWidth();
        int height = picture.getHeight();
        // One channel makes a file a third of the size. Copying it avoids Java 2D's change of gamma.
        var grey = new BufferedImage(width, height, BufferedImage.TYPE_BYTE_GRAY);
        int[] samples = picture.getRaster().getSamples(0, 0, width, height, 0, new int[width * height]);
        grey.getRaster().setSamples(0, 0, width, height, 0, samples);
        var png = new ByteArrayOutputStream();
        try (var out = new MemoryCacheImageOutputStream(png)) {
            ImageIO.write(grey, "png", out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        markup.append("<image width=\"" + width + "\" height=\"" + height + "\" href=\"data:image/png;base64,"
                + Base64.getEncoder().encodeToString(png.toByteArray()) + "\"/>");
    }

    /** Returns the drawing as a file of its own, which brings its styles with it. */
    String standalone(String styleSheet) {
        int head = markup.indexOf(">");
        return "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" + width + "\" height=\"" + height + "\""
                + markup.substring("<svg".length(), head + 1) + "<style>\n" + styleSheet + "</style>"
                + markup.substring(head + 1) + "</svg>\n";
    }

    public String markup() {
        return markup + "</svg>";
    }

    private static String coordinate(double value) {
        return Double.toString(Math.round(value * 10) / 10.0);
    }
}
