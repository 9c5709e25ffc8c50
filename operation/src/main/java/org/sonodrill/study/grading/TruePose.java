package org.sonodrill.study.grading;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;

/** Where the drill really was, relative to the target vertebra. Only the simulator knows this. */
public record TruePose(long timeNanos, Pose<Frame.Patient, Frame.Drill> patientFromDrill) {}
