package org.sonodrill.robot;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Workspace;

/**
 * A tool's workspace, in its arm's base frame: a ball about its start and, if there is a plan, only the part of that
 * near the path to the planned tip. It is convex, so a straight motion between two of its points stays inside.
 */
record Region(Sizes sizes, Vec3 start, @Nullable Pose<Frame.Base, Frame.Screw> plan) {
    record Sizes(double reachMetres, double radiusMetres, double overshootMetres) {
        private static final double MAX_METRES = 0.5;

        /** Throws IllegalArgumentException if a size is absurd. */
        static Sizes of(Workspace given) {
            return new Sizes(
                    size("reach_m", given.getReachM(), 0.200),
                    size("path_radius_m", given.getPathRadiusM(), 0.015),
                    size("overshoot_m", given.getOvershootM(), 0.008));
        }

        private static double size(String name, double metres, double otherwise) {
            if (!(metres >= 0 && metres <= MAX_METRES)) {
                throw new IllegalArgumentException(
                        "workspace." + name + " must lie between 0 and " + MAX_METRES + " m, but is " + metres);
            }
            return metres == 0 ? otherwise : metres;
        }
    }

    /** Says why a move is not allowed. A tool that has been pushed outside may always move back in. */
    Optional<String> objection(Vec3 from, Vec3 to) {
        Optional<String> tooFar =
                beyond(from.distanceTo(start), to.distanceTo(start), sizes.reachMetres(), "from the operation's start");
        if (tooFar.isPresent() || plan == null) {
            return tooFar;
        }
        Vec3 tip = plan.origin();
        Vec3 axis = plan.rotate(Vec3.X);
        return beyond(
                        from.minus(tip).dot(axis),
                        to.minus(tip).dot(axis),
                        sizes.overshootMetres(),
                        "beyond the planned tip")
                .or(() -> beyond(offPath(from, tip), offPath(to, tip), sizes.radiusMetres(), "from the planned path"));
    }

    private double offPath(Vec3 point, Vec3 tip) {
        return new Capsule(start, tip, 0).offsetOf(point).norm();
    }

    private static Optional<String> beyond(double before, double after, double limit, String where) {
        return after <= Math.max(limit, before)
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "the target leaves the workspace: it lies %.1f mm %s, and the limit is %.1f mm",
                        after * 1000,
                        where,
                        limit * 1000));
    }
}
