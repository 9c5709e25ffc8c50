package org.sonodrill.simulator.bench;

import java.nio.ByteBuffer;
import org.sonodrill.openigtlink.IgtlMessage;

/** All that leaves the bench's devices: what real ones would put on their cables. */
public interface Ports {
    /** Takes an FRI datagram, which is valid during this call only. */
    void monitoring(Tool arm, ByteBuffer datagram);

    /** Takes a marker's pose, or a reading of the force sensor. */
    void reading(IgtlMessage message);

    void exposure(Exposure exposure);
}
