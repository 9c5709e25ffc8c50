package org.sonodrill.simulator.ultrasound;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;

/**
 * All that moves between one image of a patient and the next. The spine's frame is that of all tissue but the target.
 *
 * @param spineFromTarget the target's turn under load, which may move its surface by up to a millimetre
 * @param shaft the drill, if it is to show
 */
public record View(
        Pose<Patient, Probe> spineFromProbe,
        Pose<Patient, Patient> spineFromTarget,
        @Nullable Shaft shaft) {}
