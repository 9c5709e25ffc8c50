package org.sonodrill.simulator.ultrasound;

import java.lang.ref.SoftReference;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.imaging.Volume;

/** Remembers the last tissue map. A map depends on no seed and never changes, so a case's runs can all share one. */
final class TissueMaps {
    /** Volumes are equal only if they are the same object. */
    private record Source(Volume ct, Volume labels, Pose<Patient, Home> patientFromHome, Box box) {}

    private record Made(Source source, TissueMap map) {}

    private static volatile SoftReference<Made> last = new SoftReference<>(null);

    private TissueMaps() {}

    static TissueMap of(Volume ct, Volume labels, Pose<Patient, Home> patientFromHome, Box box) {
        var source = new Source(ct, labels, patientFromHome, box);
        Made made = last.get();
        if (made == null || !made.source.equals(source)) {
            made = new Made(source, new TissueMap(ct, labels, patientFromHome, box));
            last = new SoftReference<>(made);
        }
        return made.map;
    }
}
