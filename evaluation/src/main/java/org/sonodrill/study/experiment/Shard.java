package org.sonodrill.study.experiment;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;

/** One of several equal shares of a study, counted from 0. */
public record Shard(int index, int count) {
    public static final Shard WHOLE = new Shard(0, 1);

    private static final Pattern FORM = Pattern.compile("(\\d{1,6})/(\\d{1,6})");

    public Shard {
        if (index < 0 || index >= count) {
            throw new IllegalArgumentException("there is no shard " + index + "/" + count);
        }
    }

    /** Reads "I/N". */
    public static Shard parse(String text) {
        Matcher form = FORM.matcher(text.strip());
        if (!form.matches() || Integer.parseInt(form.group(1)) >= Integer.parseInt(form.group(2))) {
            throw new BadInputException(
                    "--shard must be I/N with I from 0 to N-1, such as 0/4, but is '" + text + "'.");
        }
        return new Shard(Integer.parseInt(form.group(1)), Integer.parseInt(form.group(2)));
    }

    IntStream parts(Design design) {
        return IntStream.iterate(index, part -> part < design.partCount(), part -> part + count);
    }

    @Override
    public String toString() {
        return index + "/" + count;
    }
}
