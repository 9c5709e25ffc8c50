package org.sonodrill.estimator.corridor;

import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** The drill's tip and unit direction in the tracker's frame, or a small difference of two such. */
public record Axis(Vec3 tip, Vec3 direction) {
    static final Axis ZERO = new Axis(Vec3.ZERO, Vec3.ZERO);

    public static Axis of(Pose<Frame.Tracker, Frame.Screw> trackerFromScrew, DrillState state) {
        return new Axis(trackerFromScrew.apply(state.tip()), trackerFromScrew.rotate(state.direction()));
    }

    public DrillState in(Pose<Frame.Tracker, Frame.Screw> trackerFromScrew) {
        Pose<Frame.Screw, Frame.Tracker> screwFromTracker = trackerFromScrew.inverse();
        Vec3 d = screwFromTracker.rotate(direction).unit();
        return new DrillState(screwFromTracker.apply(tip), Math.asin(d.z()), Math.atan2(d.y(), d.x()));
    }

    public Axis towards(Axis other, double fraction) {
        return new Axis(tip.towards(other.tip, fraction), direction.towards(other.direction, fraction));
    }

    Axis plus(Axis other) {
        return new Axis(tip.plus(other.tip), direction.plus(other.direction));
    }

    Axis minus(Axis other) {
        return new Axis(tip.minus(other.tip), direction.minus(other.direction));
    }
}
