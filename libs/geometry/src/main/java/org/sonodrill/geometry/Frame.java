package org.sonodrill.geometry;

/** A right-handed coordinate frame. Frames exist only as type arguments, so a wrong chain does not compile. */
public interface Frame {
    /** The CT's RAS coordinates, which move with the target vertebra. */
    interface Patient extends Frame {}

    /** Origin at the planned tip, +x along the screw. */
    interface Screw extends Frame {}

    /** The optical tracker's frame, fixed in the room. */
    interface Tracker extends Frame {}

    /** Origin at the centre of the probe's face; x along its width, y along its elevation, +z into the patient. */
    interface Probe extends Frame {}

    /** Origin at the drill's tip, +x in the direction of drilling. */
    interface Drill extends Frame {}

    /** The optical marker on a tool. */
    interface Marker extends Frame {}

    /** An arm's base, +z up. */
    interface Base extends Frame {}

    /** An arm's flange, +z out of it. */
    interface Flange extends Frame {}
}
