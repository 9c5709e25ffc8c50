package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.ultrasound.SignalChain;

/** Is told 100 times a second where the tools really are. This is for grading: no port carries it. */
@FunctionalInterface
public interface GroundTruth {
    void at(
            long nanos,
            Pose<Frame.Patient, Frame.Drill> patientFromDrill,
            Pose<Frame.Patient, Frame.Probe> patientFromProbe);

    /** Is told at the same instants where the drill is in the room, which shows what the arm itself has done. */
    default void inRoom(Pose<Frame.Tracker, Frame.Drill> trackerFromDrill) {}

    /** Is told once, before the first tick, which errors the operation has drawn. */
    default void drawn(Drawn world) {}

    /** Is told once, if the bench is to be calibrated, what the right answers are. */
    default void mounted(Mounting<Frame.Drill> drill, Mounting<Frame.Probe> probe, SignalChain scanner) {}
}
