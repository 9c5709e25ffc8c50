package org.sonodrill.planning.construct;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Mask;

/** Another bone's surface about an entry, thinned so that a search can ask it about thousands of lines. */
final class NearbyBone {
    /** A gap may read too wide by about half of this. */
    private static final double CELL = 0.0008;

    private static final double REACH = 0.022;
    private static final double BEHIND = 0.03;

    private final Vec3[] points;

    NearbyBone(Mask bone, ScrewAxis near) {
        Set<List<Long>> taken = new HashSet<>();
        points = new Cortex(bone, new ScrewAxis(near.pointAt(-BEHIND), near.entry()), REACH)
                .points().stream()
                        .filter(point -> taken.add(List.of(
                                Math.round(point.x() / CELL),
                                Math.round(point.y() / CELL),
                                Math.round(point.z() / CELL))))
                        .toArray(Vec3[]::new);
    }

    /** Returns about what {@link ImplantGaps#toJointAbove} does, for an implant that stands so proud on a line. */
    double gapMetres(ScrewAxis axis, Implant implant, double proudMetres) {
        double shank = Math.max(implant.diameterMm(), implant.shankDiameterMm()) / 2000;
        double head = Math.max(implant.headDiameterMm(), implant.driverDiameterMm()) / 2000;
        double headStart = proudMetres + implant.shankLengthMm() / 1000;
        Vec3 entry = axis.entry();
        Vec3 along = axis.direction();
        double gap = 0.003;
        double far = Math.pow(head + gap, 2);
        for (Vec3 point : points) {
            double x = point.x() - entry.x();
            double y = point.y() - entry.y();
            double z = point.z() - entry.z();
            double past = x * along.x() + y * along.y() + z * along.z();
            double squared = x * x + y * y + z * z - past * past;
            if (squared < far && past < ImplantGaps.PAST_ENTRY) {
                double radial = Math.sqrt(Math.max(0, squared));
                gap = Math.min(gap, Math.min(radial - shank, ImplantGaps.toCylinder(headStart + past, radial - head)));
            }
        }
        return gap;
    }
}
