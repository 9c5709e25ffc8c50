package org.sonodrill.formats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;

/**
 * What the Plus toolkit adds to a MetaImage or NRRD header.
 *
 * @param orientation Plus's letters for the stored image, such as {@code MF}; empty if the file does not say
 * @param imageType {@code BRIGHTNESS} for B-mode
 */
record PlusSequence(String orientation, String imageType, List<Entry> frames) {
    private static final int MAX_FRAMES = 1_000_000;
    private static final Pattern FRAME_FIELD = Pattern.compile("Seq_Frame(\\d{1,9})_(.+)");

    /** @param transforms by names such as {@code ProbeToTracker} */
    record Entry(OptionalDouble timeSeconds, boolean imageValid, Map<String, Transform> transforms) {}

    /** @param matrixMm 4 x 4, row by row */
    record Transform(List<Double> matrixMm, boolean valid) {}

    /** Says whether each row is a scan line, as the probe delivers them before scan conversion. */
    boolean isScanLines() {
        return orientation.matches("[FN][MU][AD]?");
    }

    /** The frames run along the last of the axes, of which colour is none. */
    static Optional<PlusSequence> of(Fields header, long[] sizes) {
        Map<Integer, List<String>> namesByFrame = new HashMap<>();
        for (Map.Entry<String, String> field : header.all()) {
            Matcher name = FRAME_FIELD.matcher(field.getKey());
            if (name.matches()) {
                namesByFrame
                        .computeIfAbsent(Integer.valueOf(name.group(1)), frame -> new ArrayList<>())
                        .add(field.getKey());
            }
        }
        if (namesByFrame.isEmpty()) {
            return Optional.empty();
        }
        // One frame may be stored without an axis for the frames.
        long count = sizes.length < 3 ? 1 : sizes[sizes.length - 1];
        if (Collections.max(namesByFrame.keySet()) >= count || count > MAX_FRAMES) {
            throw new BadInputException(
                    header.file(),
                    "describes " + namesByFrame.size() + " frames, but its size says " + count + ". Save it again.");
        }
        List<Entry> frames = new ArrayList<>();
        for (int frame = 0; frame < count; frame++) {
            frames.add(entry(header, namesByFrame.getOrDefault(frame, List.of())));
        }
        return Optional.of(new PlusSequence(
                header.text("UltrasoundImageOrientation").orElse("").toUpperCase(Locale.ROOT),
                header.text("UltrasoundImageType").orElse("BRIGHTNESS"),
                List.copyOf(frames)));
    }

    private static Entry entry(Fields header, List<String> keys) {
        OptionalDouble time = OptionalDouble.empty();
        boolean imageValid = true;
        Map<String, Transform> transforms = new LinkedHashMap<>();
        for (String key : keys) {
            String name = key.substring(key.indexOf('_', "Seq_".length()) + 1);
            if (name.equals("Timestamp")) {
                time = Arrays.stream(header.numbers(key, 1))
                        .filter(Double::isFinite)
                        .findFirst();
            } else if (name.equals("ImageStatus")) {
                imageValid = header.required(key).equalsIgnoreCase("OK");
            } else if (name.endsWith("Transform")) {
                transforms.put(name.substring(0, name.length() - "Transform".length()), transform(header, key));
            }
        }
        return new Entry(time, imageValid, Collections.unmodifiableMap(transforms));
    }

    private static Transform transform(Fields header, String key) {
        boolean valid = header.text(key + "Status").orElse("OK").equalsIgnoreCase("OK");
        // Windows spells the NaN of a hidden tool as "-1.#IND" or "-nan(ind)".
        String text = header.required(key).replaceAll("-?(1\\.#\\w+|nan\\(\\w+\\))", "nan");
        double[] matrix = header.numbers(key, text, 16);
        return new Transform(
                Arrays.stream(matrix).boxed().toList(),
                valid && Arrays.stream(matrix).allMatch(Double::isFinite));
    }
}
