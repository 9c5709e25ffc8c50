package org.sonodrill.operation.recording;

import com.google.protobuf.Message;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.sonodrill.v1.FrameStamp;

/** Checks that what one service took in is what the one before it gave out. Either may come first in the file. */
final class Handover {
    /** Frames that were dropped between the two are never claimed. */
    private static final int MOST_WAITING = 1000;

    private final String what;
    private final Map<Long, Message> given = new LinkedHashMap<>();
    private final Map<Long, Message> taken = new LinkedHashMap<>();

    Handover(String what) {
        this.what = what;
    }

    Optional<String> given(FrameStamp stamp, Message message) {
        Message other = meet(stamp, message, given, taken);
        return compare(stamp, other, message);
    }

    Optional<String> taken(FrameStamp stamp, Message message) {
        Message other = meet(stamp, message, taken, given);
        return compare(stamp, message, other);
    }

    /** Returns the message's counterpart, or the message itself if that has not come. */
    private static Message meet(FrameStamp stamp, Message message, Map<Long, Message> own, Map<Long, Message> others) {
        Message other = others.remove(stamp.getAcquiredNs());
        if (other != null) {
            return other;
        }
        own.put(stamp.getAcquiredNs(), message);
        if (own.size() > MOST_WAITING) {
            own.remove(own.keySet().iterator().next());
        }
        return message;
    }

    private Optional<String> compare(FrameStamp stamp, Message input, Message output) {
        return Differences.IN_TRANSIT
                .first(what, input, output)
                .map(difference -> "frame " + stamp.getSequence() + " changed between two services: " + difference);
    }
}
