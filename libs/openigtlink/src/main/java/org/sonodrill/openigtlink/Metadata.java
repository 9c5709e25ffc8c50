package org.sonodrill.openigtlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** The end of a version 2 body: a table of lengths, then the keys and values that it describes. */
record Metadata(ByteBuffer table, ByteBuffer entries) {
    static Metadata encode(Map<String, String> map) {
        ByteBuffer table = ByteBuffer.allocate(2 + 8 * map.size());
        var entries = new StringBuilder();
        Wire.putU16(table, map.size(), "the number of metadata entries");
        map.forEach((key, value) -> {
            Wire.putU16(table, key.getBytes(UTF_8).length, "the length of a metadata key");
            table.putShort(Wire.encodingOf(value)).putInt(value.getBytes(UTF_8).length);
            entries.append(key).append(value);
        });
        return new Metadata(table.rewind(), ByteBuffer.wrap(entries.toString().getBytes(UTF_8)));
    }

    /** Reads both buffers to their ends. */
    Map<String, String> decode() {
        Map<String, String> map = new HashMap<>();
        for (int left = table.hasRemaining() ? Wire.u16(table) : 0; left > 0; left--) {
            String key = Wire.text(entries, Wire.u16(table));
            table.getShort(); // The encoding: UTF-8 covers both that are in use.
            map.put(key, Wire.text(entries, Wire.u32(table)));
        }
        if (table.hasRemaining() || entries.hasRemaining()) {
            throw new IllegalArgumentException("its metadata is longer than its entries");
        }
        return map;
    }
}
