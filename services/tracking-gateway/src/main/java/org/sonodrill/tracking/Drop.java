package org.sonodrill.tracking;

import java.util.Locale;

/** Why a volume was not passed on. */
enum Drop {
    PROBE_MARKER_LOST("the tracker does not see the probe's marker"),
    DRILL_MARKER_LOST("the tracker does not see the drill's marker"),
    PROBE_POSE_OVERDUE("no pose of the probe's marker arrived in time"),
    DRILL_POSE_OVERDUE("no pose of the drill's marker arrived in time"),
    NO_TIMESTAMP("the scanner's volumes carry no timestamp"),
    FROM_THE_FUTURE("the scanner's clock is ahead of this computer's"),
    EXPIRED("volumes arrive after their deadline: the scanner is slow, or its clock is behind this computer's"),
    OUT_OF_ORDER("the scanner's timestamps do not advance"),
    NOT_BYTES("the scanner must send one unsigned byte a voxel"),
    PARTIAL("the scanner must send each volume whole"),
    BAD_SIZE("a volume must have from 1 to " + ProbeVolumes.MAX_VOXELS + " voxels"),
    BAD_GEOMETRY("a volume's axes must lie along those of the probe frame"),
    SUPERSEDED("volumes arrive far ahead of their poses");

    /** For the operator. */
    final String words;

    Drop(String words) {
        this.words = words;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
