package org.sonodrill.anatomy;

import org.sonodrill.geometry.Vec3;

/**
 * A vertebral body: a kidney-shaped drum with a waist and dished end plates.
 *
 * @param wedgeMm how much taller the front wall is than the back
 * @param waistMm how far the side walls sink in at half height
 * @param dishMm how far each end plate sinks in at its centre
 */
record Body(
        Placement place, double widthMm, double depthMm, double heightMm, double wedgeMm, double waistMm, double dishMm)
        implements Solid {
    @Override
    public Box bounds() {
        Box box = Box.around(place.centreMm(), 0);
        for (int corner = 0; corner < 8; corner++) {
            double x = ((corner & 1) - 0.5) * widthMm;
            double y = ((corner >> 1 & 1) - 0.5) * depthMm;
            double z = ((corner >> 2) - 0.5) * (heightMm + Math.abs(wedgeMm) / 2);
            box = box.union(Box.around(place.point(x, y, z), 2));
        }
        return box;
    }

    @Override
    public double distanceMm(double px, double py, double pz) {
        Vec3 offset = new Vec3(px, py, pz).minus(place.centreMm());
        double x = offset.dot(place.right());
        double y = offset.dot(place.front());
        double z = offset.dot(place.up());
        double halfHeight = (heightMm + wedgeMm * y / depthMm) / 2;
        double waist = waistMm * Blend.bump(z, halfHeight * 1.1);
        // The lower end plate is the larger one.
        double u = x / (widthMm / 2 * (1 - 0.03 * z / halfHeight) - waist);
        double v = y / (depthMm / 2 - waist * (y > 0 ? 0.7 : 0.2));
        if (y < 0) {
            v *= 1 + 0.12 * Blend.bump(x, widthMm * 0.33);
        }
        double round = Math.sqrt(u * u + v * v);
        double square = Math.sqrt(Math.sqrt(u * u * u * u + v * v * v * v));
        double radius = Blend.mix(round, square, y > 0 ? 0.25 : 0.6);
        double plates = Math.abs(z) - halfHeight + dishMm * Blend.bump(radius, 0.95);
        return Blend.intersection((radius - 1) * (widthMm + depthMm) / 4, plates, 2);
    }
}
