package org.sonodrill.anatomy;

import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** A block of the lattice of whole millimetres in RAS, ends included. Shapes and tissues are drawn on this lattice. */
record Box(int x0, int y0, int z0, int x1, int y1, int z1) {
    static Box around(Vec3 pointMm, double radiusMm) {
        return new Box(
                (int) Math.floor(pointMm.x() - radiusMm),
                (int) Math.floor(pointMm.y() - radiusMm),
                (int) Math.floor(pointMm.z() - radiusMm),
                (int) Math.ceil(pointMm.x() + radiusMm),
                (int) Math.ceil(pointMm.y() + radiusMm),
                (int) Math.ceil(pointMm.z() + radiusMm));
    }

    /** Returns the box of a grid that {@link #grid} made. */
    static Box of(Grid grid) {
        Vec3 origin = grid.origin().times(1000);
        int x = (int) Math.round(origin.x());
        int y = (int) Math.round(origin.y());
        int z = (int) Math.round(origin.z());
        return new Box(x, y, z, x + grid.ni() - 1, y + grid.nj() - 1, z + grid.nk() - 1);
    }

    Box union(Box other) {
        return new Box(
                Math.min(x0, other.x0),
                Math.min(y0, other.y0),
                Math.min(z0, other.z0),
                Math.max(x1, other.x1),
                Math.max(y1, other.y1),
                Math.max(z1, other.z1));
    }

    Box grown(int mm) {
        return new Box(x0 - mm, y0 - mm, z0 - mm, x1 + mm, y1 + mm, z1 + mm);
    }

    int nx() {
        return x1 - x0 + 1;
    }

    int ny() {
        return y1 - y0 + 1;
    }

    int nz() {
        return z1 - z0 + 1;
    }

    int size() {
        return nx() * ny() * nz();
    }

    boolean contains(int x, int y, int z) {
        return x >= x0 && x <= x1 && y >= y0 && y <= y1 && z >= z0 && z <= z1;
    }

    int offset(int x, int y, int z) {
        return x - x0 + nx() * (y - y0 + ny() * (z - z0));
    }

    Grid grid() {
        Vec3 origin = Vec3.ofMillimetres(x0, y0, z0);
        return new Grid(nx(), ny(), nz(), origin, Vec3.X.times(0.001), Vec3.Y.times(0.001), Vec3.Z.times(0.001));
    }

    void forEach(Visitor visitor) {
        for (int z = z0; z <= z1; z++) {
            for (int y = y0; y <= y1; y++) {
                for (int x = x0; x <= x1; x++) {
                    visitor.visit(x, y, z);
                }
            }
        }
    }

    interface Visitor {
        void visit(int x, int y, int z);
    }
}
