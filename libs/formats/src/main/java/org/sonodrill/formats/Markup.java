package org.sonodrill.formats;

import java.util.List;
import org.sonodrill.geometry.Vec3;

/**
 * One markup of 3D Slicer, with the points that have been placed, in the file's order.
 *
 * @param type Slicer's word, such as {@code Line}, or {@code Fiducial} for a list of points
 * @param name empty if the file gives none
 * @param storedIn the file's own coordinate system; the points are RAS whatever it is
 */
public record Markup(String type, String name, CoordinateSystem storedIn, List<Point> points) {
    /** A point in RAS metres. Its label may be empty, or the same as another's. */
    public record Point(String label, Vec3 position) {}
}
