package org.sonodrill.formats;

import org.sonodrill.geometry.Vec3;

/** The two patient coordinate systems in use. They differ by a half turn about the body's long axis. */
public enum CoordinateSystem {
    /** +x right, +y anterior, +z superior: NIfTI, and everything inside Sonodrill. */
    RAS,
    /** +x left, +y posterior, +z superior: DICOM, ITK, and the files of 3D Slicer since 4.11. */
    LPS;

    /** Converts to RAS. Applied again, it converts back. */
    public Vec3 toRas(Vec3 v) {
        // Subtracting from zero never gives a negative zero.
        return this == RAS ? v : new Vec3(0 - v.x(), 0 - v.y(), v.z());
    }
}
