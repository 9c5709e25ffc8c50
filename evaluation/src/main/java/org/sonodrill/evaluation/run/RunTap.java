package org.sonodrill.evaluation.run;

import java.util.NavigableMap;
import java.util.function.Supplier;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.Wrench;

/** Is shown what passes through the cores of a lock-step run, and can change none of it. */
interface RunTap {
    RunTap NONE = new RunTap() {};

    default void prepared(Setups setups, long nanos) {}

    /** Both are costly, and can be had during this call only. The second is every voxel of the volume. */
    default void segmented(Supplier<SegmentationEvent> event, Supplier<byte[]> wholeVolume, long nanos) {}

    default void registered(BoneSurface surface, Measurement measurement, long nanos) {}

    default void decided(ProcedureEvent event, long nanos) {}

    default void sensed(Wrench wrench) {}

    /** Is told where the probe really was, once the run is over. */
    default void ended(NavigableMap<Long, Pose<Frame.Patient, Frame.Probe>> trueProbeByNanos) {}
}
