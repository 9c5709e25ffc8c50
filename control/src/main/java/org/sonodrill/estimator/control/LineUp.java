package org.sonodrill.estimator.control;

import java.util.Locale;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/** Brings the drill onto the planned axis at the height where it stands, since tissue cannot be crossed sideways. */
public final class LineUp {
    private static final double METRES_PER_SECOND = 0.005;
    private static final double RADIANS_PER_SECOND = Math.toRadians(5);
    private static final int SETTLING_STEPS = 4;

    private static final double FURTHEST_START_METRES = 0.020;
    private static final double STEEPEST_START_RADIANS = Math.toRadians(15);
    private static final double MIN_HEIGHT_METRES = 0.010;

    private final double periodSeconds;
    private DrillState state;
    private int settledSteps;

    public LineUp(DrillState start, double periodSeconds) {
        state = start;
        this.periodSeconds = periodSeconds;
    }

    /** Says why an operation may not start from a state. */
    public static Optional<String> objectionTo(DrillState start, double screwLengthMetres) {
        double tilt = start.direction().angleTo(Vec3.X);
        double height = -start.tip().x() - screwLengthMetres;
        if (start.lateralMetres() <= FURTHEST_START_METRES
                && tilt <= STEEPEST_START_RADIANS
                && height >= MIN_HEIGHT_METRES) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "the drill is %.1f mm and %.1f° off the planned axis and %.1f mm before the entry; "
                        + "bring it above the skin, within %.0f mm and %.0f° of the axis",
                start.lateralMetres() * 1000,
                Math.toDegrees(tilt),
                height * 1000,
                FURTHEST_START_METRES * 1000,
                Math.toDegrees(STEEPEST_START_RADIANS)));
    }

    public boolean isDone() {
        return settledSteps >= SETTLING_STEPS;
    }

    public DrillState state() {
        return state;
    }

    public DrillState advance() {
        if (shareLeft(state, periodSeconds) == 0) {
            settledSteps++;
        }
        state = shrunk(state, shareLeft(state, periodSeconds), state.tip().x());
        return state;
    }

    /** Returns what is left of an offset across the axis after one period of lining up; in the end, exactly nothing. */
    @API(status = API.Status.INTERNAL)
    public static DrillState towardsAxis(DrillState offset, double periodSeconds) {
        double left = shareLeft(offset, periodSeconds);
        return left == 0 ? new DrillState(Vec3.ZERO, 0, 0) : shrunk(offset, left, 0);
    }

    private static double shareLeft(DrillState state, double periodSeconds) {
        double secondsLeft = Math.max(
                state.lateralMetres() / METRES_PER_SECOND, Math.hypot(state.theta(), state.phi()) / RADIANS_PER_SECOND);
        return Math.max(0, 1 - periodSeconds / secondsLeft);
    }

    private static DrillState shrunk(DrillState state, double left, double xMetres) {
        Vec3 tip = state.tip();
        return new DrillState(
                new Vec3(xMetres, tip.y() * left, tip.z() * left), state.theta() * left, state.phi() * left);
    }
}
