package org.sonodrill.fri;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** What reading and writing share of the Protocol Buffers encoding and of FRI's framing. */
final class Wire {
    static final int VARINT = 0;
    static final int FIXED_64 = 1;
    static final int DELIMITED = 2;
    static final int FIXED_32 = 5;

    /** The size of dialect 2.7's length, and of its CRC. */
    static final int FRAME_WORD = 4;

    // No arm comes near these, and whatever is computed from values within them stays finite.
    static final double MAX_RADIANS = 2 * Math.PI;
    static final double MAX_NEWTON_METRES = 1e5;

    static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    static final VarHandle DOUBLE = MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

    private Wire() {}
}
