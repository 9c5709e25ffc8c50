package org.sonodrill.planning.construct;

import java.util.Arrays;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.planning.ReviewedVertebra;
import org.sonodrill.planning.screw.BoneCorridor;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.shape.Mask;

/** Splits the cortex beside a screw into quadrants about its axis. What lies ahead of the tip is no wall. */
final class ScrewWalls {
    /** A wall that is farther from the axis reads as this far. */
    private static final double REACH = 0.012;

    private ScrewWalls() {}

    static Assessment.Walls of(ReviewedVertebra bone, Screw screw, BoneCorridor corridor) {
        ScrewAxis axis = screw.axis();
        Vec3 along = axis.direction();
        Vec3 upward = bone.vertebra().up().across(along);
        Vec3 cranial = upward.norm() > 0 ? upward.unit() : along.perpendicular();
        Vec3 medial = cranial.cross(along).times(screw.pedicle().side().sign());
        var judged =
                new ScrewAxis(axis.pointAt(Math.min(EntryZone.LENGTH_METRES, axis.lengthMetres() / 2)), axis.tip());
        Vec3 worst = axis.pointAt(corridor.narrowestMetres());
        Vec3 outward = medial.times(REACH);
        double[] least = new double[4];
        Arrays.fill(least, REACH);
        for (Vec3 point : new Cortex(Mask.of(bone.labels(), bone.level().verseLabel()), judged, REACH).points()) {
            Vec3 offset = point.minus(axis.tip());
            if (offset.dot(along) <= 0) {
                int wall = quadrant(offset, medial, cranial);
                least[wall] = Math.min(least[wall], Cortex.distance(point, judged));
            }
            if (worst.distanceTo(point) < outward.norm()) {
                outward = worst.minus(point);
            }
        }
        if (corridor.radiusMetres() < 0) {
            // An axis outside the bone has the cortex on its inner side, but has passed the wall on the other.
            least[quadrant(outward, medial, cranial)] = corridor.radiusMetres();
        }
        double radius = screw.implant().diameterMetres() / 2;
        return new Assessment.Walls(
                Lengths.rounded(least[0] - radius),
                Lengths.rounded(least[1] - radius),
                Lengths.rounded(least[2] - radius),
                Lengths.rounded(least[3] - radius));
    }

    private static int quadrant(Vec3 offset, Vec3 medial, Vec3 cranial) {
        double inward = offset.dot(medial);
        double upward = offset.dot(cranial);
        return Math.abs(inward) >= Math.abs(upward) ? (inward > 0 ? 0 : 1) : (upward > 0 ? 2 : 3);
    }
}
