package org.sonodrill.imaging;

import java.awt.geom.Point2D;
import java.awt.image.BufferedImage;
import org.sonodrill.geometry.Vec3;

/**
 * A rectangle in space, seen as a picture.
 *
 * @param right the direction of the picture's rows
 * @param up the direction of the picture's top; only its part at right angles to {@code right} counts
 */
public record Cut(Vec3 centre, Vec3 right, Vec3 up, int widthPixels, int heightPixels, double pixelMetres) {
    public Cut {
        if (widthPixels < 1 || heightPixels < 1 || !(pixelMetres > 0)) {
            throw new IllegalArgumentException(
                    "a cut cannot have " + widthPixels + " x " + heightPixels + " pixels of " + pixelMetres + " m");
        }
        right = right.unit();
        up = up.across(right).unit();
    }

    /** Returns where a point's projection falls, in Java 2D's coordinates: (0, 0) is the top left corner. */
    public Point2D pixelOf(Vec3 point) {
        Vec3 offset = point.minus(centre).times(1 / pixelMetres);
        return new Point2D.Double(widthPixels / 2.0 + offset.dot(right), heightPixels / 2.0 - offset.dot(up));
    }

    /** The inverse of {@link #pixelOf}. A pixel's centre has coordinates that end in .5. */
    public Vec3 pointAt(double x, double y) {
        return centre.plus(right.times((x - widthPixels / 2.0) * pixelMetres))
                .plus(up.times((heightPixels / 2.0 - y) * pixelMetres));
    }

    /** Draws a volume in grey between two of its values, and black where it ends. You may draw on it in colour. */
    public BufferedImage render(Volume volume, double black, double white) {
        int[] pixels = new int[widthPixels * heightPixels];
        for (int y = 0; y < heightPixels; y++) {
            for (int x = 0; x < widthPixels; x++) {
                Vec3 point = pointAt(x + 0.5, y + 0.5);
                if (volume.grid().contains(point)) {
                    double share = (volume.interpolate(point) - black) / (white - black);
                    pixels[y * widthPixels + x] = 0x010101 * (int) Math.round(255 * Math.max(0, Math.min(1, share)));
                }
            }
        }
        var image = new BufferedImage(widthPixels, heightPixels, BufferedImage.TYPE_INT_RGB);
        image.getRaster().setDataElements(0, 0, widthPixels, heightPixels, pixels);
        return image;
    }
}
