package org.sonodrill.planning.probe;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ProbeKind;

/** A pose of the probe on the skin, and how far below its face the image starts. */
@API(status = INTERNAL)
public record ProbePlacement(
        Pose<Frame.Patient, Frame.Probe> patientFromProbe, double windowStartMetres, ProbeKind kind) {}
