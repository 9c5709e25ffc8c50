package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.DicomFile.Item;

/** Names a DICOM segment by its label, unless its code says which vertebra it is. */
final class SegmentNames {
    private static final Pattern LEVEL = Pattern.compile("(?i)(?<![a-z0-9])([CTL])h?0?([1-9]\\d?)(?![0-9a-z])");

    /** Each bone with its code in SNOMED CT, and in the older SNOMED RT, as PS3.16 lists them. */
    private static final List<List<String>> CODES =
            Stream.of("""
            C1 14806007 T-11610, C2 39976000 T-11620, C3 113205007 T-11630, C4 5329002 T-11640,
            C5 36978003 T-11650, C6 36054005 T-11660, C7 87391001 T-11670,
            T1 64864005 T-11710, T2 53733008 T-11720, T3 1626008 T-11730, T4 73071006 T-11740,
            T5 56401006 T-11750, T6 45296009 T-11760, T7 62487009 T-11770, T8 11068009 T-11780,
            T9 82687006 T-11790, T10 7610001 T-117A0, T11 12989004 T-117B0, T12 23215003 T-117C0,
            L1 66794005 T-11910, L2 14293000 T-11920, L3 36470004 T-11930, L4 11994002 T-11940,
            L5 49668003 T-11950, Sacrum 54735007 T-11AD0
            """.split(",", -1)).map(row -> List.of(Fields.words(row))).toList();

    private SegmentNames() {}

    /** Refuses a label and a code that name two levels: either may be the wrong one. */
    static String of(Path file, String label, List<Item> codes) {
        Optional<String> coded =
                codes.stream().flatMap(code -> boneOf(code).stream()).findFirst();
        if (coded.isEmpty()) {
            return label.isEmpty() && !codes.isEmpty() ? codes.get(0).text(DicomTag.CODE_MEANING) : label;
        }
        List<String> written = levelsIn(label);
        if (!written.isEmpty() && !written.contains(coded.get())) {
            throw new BadInputException(
                    file,
                    "has a segment that is named " + Fields.quoted(label) + ", but coded as " + coded.get()
                            + ". Correct the one that is wrong, and export it again.");
        }
        return coded.get().equals("Sacrum") ? coded.get() : coded.get() + " vertebra";
    }

    private static Optional<String> boneOf(Item code) {
        int column = List.of("SCT", "SRT").indexOf(code.text(DicomTag.CODING_SCHEME)) + 1;
        String meaning = code.text(DicomTag.CODE_MEANING);
        return CODES.stream()
                .filter(row -> column > 0 && row.get(column).equals(code.text(DicomTag.CODE_VALUE)))
                .map(row -> row.get(0))
                .findFirst()
                .or(() -> meaning.matches("(?i)\\w+ vertebra")
                        ? levelsIn(meaning).stream().findFirst()
                        : Optional.empty());
    }

    private static List<String> levelsIn(String text) {
        return LEVEL.matcher(text)
                .results()
                .map(level -> level.group(1).toUpperCase(Locale.ROOT) + level.group(2))
                .toList();
    }
}
