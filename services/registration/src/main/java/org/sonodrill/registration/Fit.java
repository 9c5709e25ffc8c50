package org.sonodrill.registration;

import java.util.BitSet;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;

/**
 * A pose with its evidence.
 *
 * @param rmsMetres of the inliers' distances from the bone
 * @param score from 0 to 1: how closely the points lie on the visible bone, outliers counting as 0
 */
record Fit(
        Pose<Patient, Probe> patientFromProbe,
        SurfacePoints points,
        BitSet inliers,
        double rmsMetres,
        double score,
        int iterations,
        boolean settled,
        Information information) {}
