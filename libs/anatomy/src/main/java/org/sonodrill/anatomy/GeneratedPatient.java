package org.sonodrill.anatomy;

import org.sonodrill.imaging.Volume;

/**
 * A patient who does not exist, in RAS metres. Both volumes share one grid.
 *
 * @param ct Hounsfield units
 * @param labels VerSe values for T12 to L5, and 0 elsewhere, even on the sacrum and ribs that the CT shows
 */
public record GeneratedPatient(Volume ct, Volume labels) {}
