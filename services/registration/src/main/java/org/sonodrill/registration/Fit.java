package org.sonodrill.registration;

import java.util.BitSet;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;

/**
 * A pose with its evidence.
 *
 * @param rmsMetres of the inliers' distances from the expected echo
 * @param agreement from 0 to 1: how closely the points near a crisp expected echo lie on it
 */
record Fit(
        Pose<Patient, Probe> patientFromProbe,
        SoundSpeeds speeds,
        SurfacePoints points,
        BitSet inliers,
        double rmsMetres,
        double agreement,
        int iterations,
        boolean converged,
        NormalEquations equations) {}
