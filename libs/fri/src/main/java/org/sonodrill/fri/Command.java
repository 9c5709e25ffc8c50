package org.sonodrill.fri;

import org.jspecify.annotations.Nullable;

/** A client's answer, reused from cycle to cycle. Joint values are radians and N·m, A1 to A7. */
public final class Command {
    public int sequence;

    /** The counter of the monitoring message that this answers. */
    public int reflectedSequence;

    public boolean hasPosition;
    public final double[] position = new double[Monitoring.JOINTS];

    public boolean hasTorque;
    public final double[] torque = new double[Monitoring.JOINTS];

    /** The one field output that is looked for in an answer that is read. */
    public @Nullable BooleanOutput output;

    /** Written, but never read. */
    Attachments attachments = Attachments.NONE;
}
