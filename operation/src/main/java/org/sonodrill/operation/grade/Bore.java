package org.sonodrill.operation.grade;

import org.sonodrill.geometry.ScrewAxis;

/**
 * A hole or a piece of metal, as a scan shows it.
 *
 * @param axis from abreast of the planned entry to the deepest point
 * @param radiusMetres as it reads; metal blooms, and so reads too thick
 * @param blurMetres the standard deviation of the scan's blur
 */
record Bore(ScrewAxis axis, double radiusMetres, double hounsfield, double blurMetres) {
    Filling filling() {
        return Filling.of(hounsfield);
    }
}
