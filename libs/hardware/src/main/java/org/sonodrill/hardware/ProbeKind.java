package org.sonodrill.hardware;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The probes that a case can be planned for. All have the face's width and fit the housing of {@link ProbeSpec#DEFAULT}. */
@API(status = API.Status.INTERNAL)
public enum ProbeKind {
    MATRIX_3D("matrix-3d", Double.POSITIVE_INFINITY, false),
    CURVED_3D("curved-3d", 0.060, false),
    LINEAR_2D("linear-2d", Double.POSITIVE_INFINITY, true),
    CURVED_2D("curved-2d", 0.060, true);

    private final String label;
    private final double radiusMetres;
    private final boolean planar;

    ProbeKind(String label, double radiusMetres, boolean planar) {
        this.label = label;
        this.radiusMetres = radiusMetres;
        this.planar = planar;
    }

    /** Returns the matrix probe for no name, and throws IllegalArgumentException for an unknown one. */
    public static ProbeKind named(@Nullable String name) {
        if (name == null || name.isEmpty()) {
            return MATRIX_3D;
        }
        return Stream.of(values())
                .filter(kind -> kind.label.equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("there is no probe '" + name + "'; choose from "
                        + Stream.of(values()).map(ProbeKind::toString).collect(Collectors.joining(", "))));
    }

    public ScanLines lines() {
        return new ScanLines(radiusMetres);
    }

    /** Says whether it shows the plane y = 0 alone. */
    public boolean isPlanar() {
        return planar;
    }

    @Override
    public String toString() {
        return label;
    }
}
