package org.sonodrill.simulator.ultrasound;

import java.lang.ref.SoftReference;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.patient.Anatomy;

/** Remembers the last tissue map. A map never changes, so all the runs on one anatomy can share one. */
final class TissueMaps {
    /** Volumes are equal only if they are the same object. */
    private record Source(
            Anatomy anatomy, double fatBorderErrorHounsfield, Pose<Patient, Home> patientFromHome, Box box) {}

    private record Made(Source source, TissueMap map) {}

    private static volatile SoftReference<Made> last = new SoftReference<>(null);

    private TissueMaps() {}

    static TissueMap of(
            Anatomy anatomy, double fatBorderErrorHounsfield, Pose<Patient, Home> patientFromHome, Box box) {
        var source = new Source(anatomy, fatBorderErrorHounsfield, patientFromHome, box);
        Made made = last.get();
        if (made == null || !made.source.equals(source)) {
            made = new Made(source, new TissueMap(anatomy, fatBorderErrorHounsfield, patientFromHome, box));
            last = new SoftReference<>(made);
        }
        return made.map;
    }
}
