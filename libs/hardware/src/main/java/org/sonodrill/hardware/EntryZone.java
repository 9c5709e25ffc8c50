package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/** The first stretch of a hole. The entry lies on the bone's surface, so there the drill cannot be inside a wall. */
@API(status = INTERNAL)
public final class EntryZone {
    /** Walls are planned, certified and graded from this far past the entry. */
    public static final double LENGTH_METRES = 0.008;

    private EntryZone() {}
}
