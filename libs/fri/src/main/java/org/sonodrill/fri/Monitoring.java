package org.sonodrill.fri;

import org.jspecify.annotations.Nullable;

/** A message from the robot's controller, reused from cycle to cycle. Joint values are radians and N·m, A1 to A7. */
public final class Monitoring {
    static final int JOINTS = 7;

    /** Counters are unsigned and wrap, so compare them by their difference. */
    public int sequence;

    public int reflectedSequence;

    public SessionState state = SessionState.IDLE;

    /** From 0, poor, to 3, excellent. Commanding needs 2. */
    public int quality;

    public int sendPeriodMillis;

    /** The client answers one message in this many. */
    public int receiveMultiplier = 1;

    /** 0 in normal operation; 1 to 3 for a safety stop of level 0 to 2. */
    public int safetyState;

    /** Whether all seven drives are on. */
    public boolean drivesActive;

    /** 0 for T1, 1 for T2, 2 for automatic. */
    public int operationMode;

    /** 0 for position control, 1 for Cartesian impedance, 2 for joint impedance, 3 for none. */
    public int controlMode;

    public CommandMode commandMode = CommandMode.NONE;

    /** On the controller's clock, since the Unix epoch. */
    public long timeNanos;

    public final double[] measuredPosition = new double[JOINTS];
    public final double[] measuredTorque = new double[JOINTS];

    /** Only in dialect 1.15. */
    public final double[] commandedPosition = new double[JOINTS];

    public final double[] commandedTorque = new double[JOINTS];
    public final double[] externalTorque = new double[JOINTS];

    /** Where the controller's own interpolator holds the arm. Only while commanding in a joint mode. */
    public final double[] ipoPosition = new double[JOINTS];

    public double trackingPerformance;

    /** The one field output that is looked for in a message, or listed in it. */
    public @Nullable BooleanOutput output;
}
