package org.sonodrill.operation.patient;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** What others may ask of the journal that a rig keeps in a patient's folder. */
public final class RigJournal {
    private RigJournal() {}

    public static boolean existsIn(Path patient) {
        return Files.exists(patient.resolve(Journal.OF_RIG), LinkOption.NOFOLLOW_LINKS);
    }

    /** The caller holds the folder's lock. Throws {@code BadInputException} if the journal is damaged. */
    public static boolean hasDrillSetOff(Path patient) {
        return Journal.open(patient.resolve(Journal.OF_RIG))
                .filter(Journal::hasDrillSetOff)
                .isPresent();
    }
}
