package org.sonodrill.tracking;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.sonodrill.openigtlink.Envelope;

/** A name from the setup, and what is left of it in a header that has room for only 20 bytes. */
record DeviceName(String full, String cut) {
    static DeviceName of(String full) {
        byte[] bytes = full.getBytes(UTF_8);
        return new DeviceName(full, new String(bytes, 0, Math.min(bytes.length, Envelope.NAME_BYTES), UTF_8));
    }

    boolean matches(String received) {
        return !received.isEmpty() && (received.equals(full) || received.equals(cut));
    }
}
