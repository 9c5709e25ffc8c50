package org.sonodrill.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Finds where JSON no longer holds what was stored. New keys are no difference, and neither is wall time. */
enum Differences {
    /** Every number is the same, to its last digit. */
    EXACT(0, 0),

    /** For plain sums over stored numbers, whose last bits may depend on the machine. */
    LAST_BITS(1e-15, 1e-9),

    /** For a machine that rounds otherwise. Words must still be the same, but numbers, also among words, may drift. */
    ROUNDING(0.05, 0.02);

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Pattern NUMBER = Pattern.compile("-?\\b\\d+(\\.\\d+)?\\b");

    private final double absolute;
    private final double relative;

    Differences(double absolute, double relative) {
        this.absolute = absolute;
        this.relative = relative;
    }

    static JsonNode read(Path file) {
        try {
            return JSON.readTree(file.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<String> between(JsonNode stored, JsonNode now) {
        List<String> found = new ArrayList<>();
        compare("", stored, now, found);
        return found;
    }

    private void compare(String path, JsonNode stored, JsonNode now, List<String> found) {
        if (stored.isObject() && now.isObject()) {
            stored.properties().stream()
                    .filter(key -> !key.getKey().equals("wall_s"))
                    .forEach(key -> compare(path + "/" + key.getKey(), key.getValue(), now.path(key.getKey()), found));
        } else if (stored.isArray() && now.isArray() && stored.size() == now.size()) {
            for (int n = 0; n < stored.size(); n++) {
                compare(path + "/" + n, stored.get(n), now.get(n), found);
            }
        } else if (!agree(stored, now)) {
            found.add(path + " was " + brief(stored) + ", and is " + brief(now));
        }
    }

    private boolean agree(JsonNode stored, JsonNode now) {
        if (stored.isNumber() && now.isNumber()) {
            return near(stored.asDouble(), now.asDouble());
        }
        return stored.equals(now)
                || (this == ROUNDING && stored.isTextual() && now.isTextual() && near(stored.asText(), now.asText()));
    }

    private boolean near(double stored, double now) {
        return Math.abs(stored - now) <= Math.max(absolute, relative * Math.abs(stored));
    }

    /** A number among words is rounded for reading, so it may also differ by one in its last digit. */
    private boolean near(String stored, String now) {
        if (!NUMBER.matcher(stored).replaceAll("#").equals(NUMBER.matcher(now).replaceAll("#"))) {
            return false;
        }
        var others = NUMBER.matcher(now).results().map(MatchResult::group).iterator();
        return NUMBER.matcher(stored).results().allMatch(number -> {
            double was = Double.parseDouble(number.group());
            double is = Double.parseDouble(others.next());
            int decimals = number.group(1) == null ? 0 : number.group(1).length() - 1;
            return near(was, is) || Math.abs(was - is) < 1.5 * Math.pow(10, -decimals);
        });
    }

    private static String brief(JsonNode node) {
        return node.isMissingNode() ? "missing" : node.isArray() ? "a list of " + node.size() : node.toString();
    }
}
