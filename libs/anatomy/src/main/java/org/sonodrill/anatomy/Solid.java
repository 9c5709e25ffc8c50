package org.sonodrill.anatomy;

/** A part of a bone, as an implicit shape in RAS millimetres. */
interface Solid {
    /** Returns a box that holds the whole shape. */
    Box bounds();

    /** Returns the signed distance, negative inside. It need be accurate only near the surface. */
    double distanceMm(double x, double y, double z);
}
