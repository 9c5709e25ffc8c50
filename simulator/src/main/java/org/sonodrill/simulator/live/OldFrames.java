package org.sonodrill.simulator.live;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.openigtlink.IgtlMessage;

/** A server's first frames, which its first client is sent before the server skips to the present. */
final class OldFrames {
    private static final int MAX_FRAMES = 50;

    /** Fifty volumes would take seconds to render, and a good part of the heap. */
    private static final long MAX_BYTES = 48 << 20;

    private final List<IgtlMessage> frames = new ArrayList<>();
    private long bytes;
    private boolean taken;

    boolean hasRoom() {
        return !taken && frames.size() < MAX_FRAMES && bytes < MAX_BYTES;
    }

    void offer(IgtlMessage frame) {
        if (hasRoom()) {
            frames.add(frame);
            bytes += frame instanceof IgtlMessage.Image image ? image.voxels().remaining() : 0;
        }
    }

    List<IgtlMessage> take() {
        List<IgtlMessage> old = List.copyOf(frames);
        frames.clear();
        taken = true;
        return old;
    }
}
