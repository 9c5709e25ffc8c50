package org.sonodrill.fri;

/** The version of FRI on the robot's controller. No datagram states it, so it is configuration. */
public enum Dialect {
    /** Also 1.11, 1.14 and 1.16. */
    V1_15,
    V2_5,
    /** Sold as FRI 3.0. It puts a length before each message and a CRC-32 after it. */
    V2_7;

    /** No datagram is longer, in either direction. */
    public static final int MAX_DATAGRAM_BYTES = 1500;
}
