package org.sonodrill.anatomy;

import java.util.Optional;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** The body's outer surface in a CT, in RAS metres: where the interpolated value falls halfway from flesh to air. */
public final class Skin {
    private static final double SURFACE_HU = -500;
    private static final double FLESH_LOW_HU = -200;
    private static final double FLESH_HIGH_HU = 200;
    private static final double STEP_METRES = 0.0005;
    private static final int LONGEST_RAY_STEPS = 800;
    /** The shells of a CT table are thinner than this, so as much flesh beyond some air shows that the air is gas. */
    private static final int BODY_WALL_STEPS = 20;

    private static final int POCKET_RADIUS_STEPS = 30;
    private static final int POCKET_RAYS = 16;
    /** A probe's face averages over about this much skin on either side of its centre. */
    private static final double NORMAL_RADIUS_METRES = 0.008;

    private final Volume ct;
    private final Vec3 sidewaysAxis;

    private Skin(Volume ct) {
        this.ct = ct;
        double i = Math.abs(ct.grid().stepI().unit().x());
        double j = Math.abs(ct.grid().stepJ().unit().x());
        double k = Math.abs(ct.grid().stepK().unit().x());
        sidewaysAxis = i >= Math.max(j, k) ? Vec3.X : j >= k ? Vec3.Y : Vec3.Z;
    }

    /** Returns the skin of a CT in Hounsfield units. */
    public static Skin of(Volume ct) {
        return new Skin(ct);
    }

    /**
     * Returns where a ray from inside the body leaves it, passing any gas on the way and stopping short of the table.
     * It is empty if the ray starts outside the body, or leaves the CT before it reaches air. Spine CTs are often thin
     * sagittal slabs, so a ray may leave to the left or right, where the values on the face continue.
     */
    public Optional<Vec3> crossing(Vec3 inside, Vec3 outwardDirection) {
        Vec3 step = outwardDirection.unit().times(STEP_METRES);
        double[] hu = new double[LONGEST_RAY_STEPS];
        int count = 0;
        for (Vec3 point = inside; count < hu.length && isKnown(point); point = point.plus(step)) {
            hu[count++] = ct.interpolate(point);
        }
        for (int n = lastOfBodyWall(hu, count) + 1; n < count; n++) {
            if (hu[n - 1] < SURFACE_HU || hu[n] >= SURFACE_HU) {
                continue;
            }
            int end = n;
            while (end < count && hu[end] < SURFACE_HU) {
                end++;
            }
            if (end == count || !isPocket(inside.plus(step.times((n + end - 1) / 2.0)), step)) {
                return Optional.of(inside.plus(step.times(n - (SURFACE_HU - hu[n]) / (hu[n - 1] - hu[n]))));
            }
        }
        return Optional.empty();
    }

    /** Returns the outward unit normal at a point on the skin, averaged over a patch; throws where there is no air. */
    public Vec3 normalAt(Vec3 onSkin) {
        // The first moment of air within a ball points along the mean normal of the surface that cuts the ball.
        int radius = 8;
        Vec3 moment = Vec3.ZERO;
        for (int i = -radius; i <= radius; i++) {
            for (int j = -radius; j <= radius; j++) {
                for (int k = -radius; k <= radius; k++) {
                    Vec3 offset = new Vec3(i, j, k).times(1.0 / radius);
                    double weight = 1 - offset.dot(offset);
                    if (weight > 0) {
                        double hu = ct.interpolate(onSkin.plus(offset.times(NORMAL_RADIUS_METRES)));
                        double air = Math.max(0, Math.min(1, 0.5 + (SURFACE_HU - hu) / 700));
                        moment = moment.plus(offset.times(weight * air));
                    }
                }
            }
        }
        if (moment.norm() < 1e-6) {
            throw new IllegalArgumentException(onSkin + " is not on the skin");
        }
        return moment.unit();
    }

    /** Returns the last sample that ends a thick run of flesh, or 0. All air before it is inside the body. */
    private static int lastOfBodyWall(double[] hu, int count) {
        int last = 0;
        int run = 0;
        for (int n = 0; n < count; n++) {
            run = hu[n] > FLESH_LOW_HU && hu[n] < FLESH_HIGH_HU ? run + 1 : 0;
            if (run >= BODY_WALL_STEPS) {
                last = n;
            }
        }
        return last;
    }

    /** Says whether air is walled in all round, as a bubble under the skin is and the gap above a table is not. */
    private boolean isPocket(Vec3 centre, Vec3 step) {
        Vec3 u = step.perpendicular();
        for (int ray = 0; ray < POCKET_RAYS; ray++) {
            double angle = 2 * Math.PI * ray / POCKET_RAYS;
            Vec3 across =
                    u.times(STEP_METRES * Math.cos(angle)).plus(step.cross(u).times(Math.sin(angle)));
            int n = 1;
            while (ct.interpolate(centre.plus(across.times(n))) < SURFACE_HU) {
                if (++n > POCKET_RADIUS_STEPS) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean isKnown(Vec3 point) {
        Grid grid = ct.grid();
        Vec3 index = grid.indexOf(point).across(sidewaysAxis);
        return Math.min(index.x(), Math.min(index.y(), index.z())) >= -0.5
                && index.x() <= grid.ni() - 0.5
                && index.y() <= grid.nj() - 0.5
                && index.z() <= grid.nk() - 0.5;
    }
}
