package org.sonodrill.openigtlink;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * What every message carries beside its content.
 *
 * @param headerVersion 1 or 2; only version 2 has a message id and metadata
 * @param deviceName in full. The header holds 20 bytes of it, and version 2 carries a longer one in its metadata
 * @param timestampNanos since the Unix epoch, by the sender's clock; 0 means not set
 */
public record Envelope(
        int headerVersion, String deviceName, long timestampNanos, int messageId, Map<String, String> metadata) {
    /** The bytes of a device's or a tool's name that fit its field. */
    public static final int NAME_BYTES = 20;

    private static final long END_OF_TIME_NANOS = (1L << 32) * 1_000_000_000;

    public Envelope {
        if (headerVersion != 1 && headerVersion != 2) {
            throw new IllegalArgumentException("the header version must be 1 or 2, but is " + headerVersion);
        }
        if (headerVersion == 1 && (messageId != 0 || !metadata.isEmpty())) {
            throw new IllegalArgumentException("header version 1 has no room for a message id or metadata");
        }
        if (timestampNanos < 0 || timestampNanos >= END_OF_TIME_NANOS) {
            throw new IllegalArgumentException("a timestamp must lie from 1970 to 2106, but is " + timestampNanos);
        }
        metadata = Collections.unmodifiableMap(new TreeMap<>(metadata));
    }

    /** Returns a version 2 envelope with no metadata. */
    public static Envelope of(String deviceName, long timestampNanos) {
        return new Envelope(2, deviceName, timestampNanos, 0, Map.of());
    }

    /** Returns this envelope with one more entry of metadata. */
    public Envelope with(String key, String value) {
        Map<String, String> more = new HashMap<>(metadata);
        more.put(key, value);
        return new Envelope(headerVersion, deviceName, timestampNanos, messageId, more);
    }
}
