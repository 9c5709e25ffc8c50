package org.sonodrill.study.grading;

import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;

/** The overlap of two flat-ended cylinders of one radius. */
final class Cylinders {
    private static final int LINES = 4000;
    private static final double GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

    private Cylinders() {}

    /** Fills the first cylinder evenly with lines along its axis, and cuts each exactly with the second. */
    static double intersectionOverUnion(ScrewAxis first, ScrewAxis second, double radiusMetres) {
        Vec3 along = first.direction();
        Vec3 u = along.perpendicular();
        Vec3 v = along.cross(u);
        double sharedMetres = 0;
        for (int n = 0; n < LINES; n++) {
            Vec3 outwards = u.times(Math.cos(n * GOLDEN_ANGLE)).plus(v.times(Math.sin(n * GOLDEN_ANGLE)));
            Vec3 start = first.entry().plus(outwards.times(radiusMetres * Math.sqrt((n + 0.5) / LINES)));
            sharedMetres += lengthInside(start, along, first.lengthMetres(), second, radiusMetres) / LINES;
        }
        return Math.min(1, sharedMetres / (first.lengthMetres() + second.lengthMetres() - sharedMetres));
    }

    private static double lengthInside(Vec3 start, Vec3 along, double length, ScrewAxis cylinder, double radius) {
        Vec3 axis = cylinder.direction();
        Vec3 offset = start.minus(cylinder.entry());
        // Between the end faces: 0 ≤ (offset + t·along)·axis ≤ the cylinder's length.
        double rate = along.dot(axis);
        double atEntry = -offset.dot(axis) / rate;
        double atTip = (cylinder.lengthMetres() - offset.dot(axis)) / rate;
        double from = Math.max(0, Math.min(atEntry, atTip));
        double to = Math.min(length, Math.max(atEntry, atTip));
        // Within the radius: a·t² + 2b·t + c ≤ 0.
        Vec3 drift = along.across(axis);
        Vec3 aside = offset.across(axis);
        double a = drift.dot(drift);
        double b = drift.dot(aside);
        double c = aside.dot(aside) - radius * radius;
        if (a < 1e-16) {
            return c <= 0 && to > from ? to - from : 0;
        }
        double root = Math.sqrt(Math.max(0, b * b - a * c));
        double inside = Math.min(to, (root - b) / a) - Math.max(from, (-root - b) / a);
        return inside > 0 ? inside : 0;
    }
}
