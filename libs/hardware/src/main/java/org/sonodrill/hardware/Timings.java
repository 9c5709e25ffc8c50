package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.time.Duration;
import org.apiguardian.api.API;

/**
 * The times on which two parts of the system must agree. Those that depend on the scanner's rate are methods of {@link
 * FrameTiming}. {@code TimingsTest} holds the inequalities between the rows, each with its reason.
 */
@API(status = INTERNAL)
public final class Timings {
    // Frames.

    /** From one volume to the next, unless another period is stated. */
    public static final Duration USUAL_PERIOD = ms(100);

    public static final Duration MIN_PERIOD = ms(50);
    public static final Duration MAX_PERIOD = ms(400);

    /** From a volume's acquisition to its target, unless another latency is stated. */
    public static final Duration USUAL_LATENCY = ms(85);

    public static final Duration MIN_LATENCY = ms(40);
    public static final Duration MAX_LATENCY = ms(300);

    /** The services' share of the latency. */
    public static final Duration SERVICES_LATENCY = ms(35);

    /** What a frame may take beyond the latency, before it expires. */
    public static final Duration DEADLINE_MARGIN = ms(115);

    /** A stamp from further in the future shows that two hosts' clocks disagree. */
    public static final Duration CLOCK_TOLERANCE = ms(5);

    // tracking-gateway.

    /** No pose is interpolated across a longer gap. It admits two missing poses at 60 Hz, and a tracker of 20 Hz. */
    public static final Duration MAX_POSE_GAP = ms(60);

    /** A marker that is not reported for this long is lost. */
    public static final Duration MARKER_TIMEOUT = ms(100);

    /** A scanner that sends nothing for this long is silent. */
    public static final Duration SCANNER_TIMEOUT = ms(200);

    /** An older reading of the force sensor is stale. */
    public static final Duration FORCE_TIMEOUT = ms(100);

    /** A pulled cable closes no socket, so a device's link is opened anew after this long a silence. */
    public static final Duration DEVICE_LINK_TIMEOUT = ms(3000);

    // estimator-mpc.

    /** Without a good frame for this long and two periods, a hold latches. */
    public static final Duration FRAME_LOSS_TIMEOUT = ms(1200);

    /** Frames that come too seldom in a row to feed on latch a hold after this long and twenty periods. */
    public static final Duration STALL_TIMEOUT = ms(3000);

    /** This long after a motion has ended, the drill has yielded noticeably. */
    public static final Duration YIELD_NOTICEABLE_AFTER = ms(145);

    /** An unattended operation aborts after a latched hold of this length, so that its grade shows what the hold did. */
    public static final Duration UNATTENDED_HOLD = ms(6000);

    /** From the start until the drill is out, holds included. A certificate covers no longer. */
    public static final Duration OPERATION_LIMIT = ms(120_000);

    // robot-gateway.

    /** The arm stays stiff for this long after a motion has ended, since the next may merely be late. Then it yields. */
    public static final Duration STIFF_AFTER_MOTION = ms(120);

    /** Bounds how long the arm moves on after its commander has died. */
    public static final Duration MAX_MOTION = ms(400);

    /** The sender chooses a frame's deadline, so robot-gateway has a limit of its own too. */
    public static final Duration MAX_FRAME_AGE = ms(1000);

    /** With no target for this long after the last motion has ended, a hold latches. */
    public static final Duration COMMANDER_TIMEOUT = ms(2000);

    // The arm's controller.

    /** From one FRI datagram to the next, unless the controller says otherwise. */
    public static final Duration FRI_PERIOD = ms(5);

    /** The longest period of answers that a controller takes in torque mode. */
    public static final Duration MAX_TORQUE_PERIOD = ms(5);

    public static final Duration MAX_POSITION_PERIOD = ms(10);

    /** The longest that a controller may go on applying its last command when no other arrives, before it stops. */
    public static final Duration MAX_COMMAND_HOLD = ms(200);

    /** A controller's last datagram may be lost, so this long a silence ends its session too. */
    public static final Duration FRI_TIMEOUT = ms(500);

    private Timings() {}

    /** Returns the double nearest to a duration in seconds, which is what a literal such as 0.12 gives. */
    public static double seconds(Duration duration) {
        return (double) duration.toNanos() / 1e9;
    }

    private static Duration ms(long milliseconds) {
        return Duration.ofMillis(milliseconds);
    }
}
