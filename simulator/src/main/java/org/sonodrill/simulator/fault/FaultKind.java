package org.sonodrill.simulator.fault;

import java.util.Locale;

/** What can be made to go wrong. docs/simulator.md says how each shows. */
public enum FaultKind {
    MARKER_HIDDEN,
    POSE_FROZEN,
    PROBE_LIFTOFF,
    IMAGE_FROZEN,
    PATIENT_JUMP,
    FORCE_SPIKE,
    FRI_LOSS,
    FRI_JITTER,
    SAFETY_STOP,
    CLOCK_STEP,
    TRITON_SLOW,
    TRITON_DEAD,
    SOLVER_FAILURE,
    TRACKING_GATEWAY_DEAD,
    SEGMENTATION_DEAD,
    REGISTRATION_DEAD,
    ESTIMATOR_MPC_DEAD,
    ROBOT_GATEWAY_DEAD;

    /** Says whether the bench shows it. Whoever runs the services must bring about the others. */
    public boolean isOnTheBench() {
        return compareTo(TRITON_SLOW) < 0;
    }

    /** Returns how long it takes to set in, and to go: what has a mass does not move in an instant. */
    public double rampSeconds() {
        return switch (this) {
            case PROBE_LIFTOFF, PATIENT_JUMP -> 0.05;
            case FORCE_SPIKE -> 0.02;
            default -> 0;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
