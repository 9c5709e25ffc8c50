package org.sonodrill.simulator.ultrasound;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.patient.Anatomy;

/** The vertebrae in the cells of a lattice: those that are fixed in it, and perhaps a target that can turn. */
record Vertebrae(LabelMask fixed, @Nullable LabelMask target) {
    static Vertebrae of(Anatomy anatomy, Grid lattice) {
        return new Vertebrae(
                new LabelMask(anatomy.vertebrae(), lattice),
                anatomy.target().map(shares -> new LabelMask(shares, lattice)).orElse(null));
    }

    Vertebrae turned(Pose<Patient, Patient> spineFromTarget) {
        return target == null ? this : new Vertebrae(fixed, target.moved(spineFromTarget));
    }

    /** Returns a share that is ½ or more in bone. */
    float at(float i, float j, float k) {
        return target == null ? fixed.at(i, j, k) : Math.min(1, fixed.at(i, j, k) + target.at(i, j, k));
    }
}
