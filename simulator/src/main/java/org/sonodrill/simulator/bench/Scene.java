package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.imaging.Volume;

/**
 * A patient, and the plan by which the tools are first put in place. After that, the plan plays no part.
 *
 * @param ct Hounsfield units
 * @param labels above zero in the vertebrae
 * @param windowStartMetres how far below the probe's face the image starts
 */
public record Scene(
        Volume ct,
        Volume labels,
        ScrewAxis screw,
        Pose<Frame.Patient, Frame.Probe> plannedPatientFromProbe,
        double windowStartMetres) {}
