package org.sonodrill.estimator.control;

import org.sonodrill.geometry.DrillState;

/**
 * What a controller decided in one step. Inputs and tube bounds are differences of states.
 *
 * @param estimate x̂
 * @param nominal z, before the input
 * @param input u
 * @param nominalInput v
 * @param tubeLow the least x − z on each axis, at the problem's risk
 * @param tubeHigh the greatest x − z on each axis
 * @param target x̂ + k_u·u, the state to send to the robot
 * @param fallback whether the solver's answer was rejected and the previous plan followed
 */
public record Step(
        DrillState estimate,
        DrillState nominal,
        DrillState input,
        DrillState nominalInput,
        DrillState tubeLow,
        DrillState tubeHigh,
        DrillState target,
        boolean fallback,
        int solverIterations,
        Progress progress) {}
