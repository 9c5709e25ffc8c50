package org.sonodrill.planning;

import org.apiguardian.api.API;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.shape.Vertebra;

/**
 * A screw's direction in its vertebra's own axes, to a tenth of a degree.
 *
 * @param convergenceDeg in the plane of the endplates, positive towards the midline
 * @param sagittalDeg out of that plane, positive if the tip is the more cranial
 */
@API(status = API.Status.INTERNAL)
public record ScrewAngles(double convergenceDeg, double sagittalDeg) {
    public static ScrewAngles of(Vertebra vertebra, Side side, ScrewAxis axis) {
        Vec3 along = axis.direction();
        double inward = -side.sign() * along.dot(vertebra.right());
        double forward = along.dot(vertebra.forward());
        return new ScrewAngles(
                degrees(Math.atan2(inward, forward)),
                degrees(Math.atan2(along.dot(vertebra.up()), Math.hypot(inward, forward))));
    }

    private static double degrees(double radians) {
        return Math.round(10 * Math.toDegrees(radians)) / 10.0;
    }
}
