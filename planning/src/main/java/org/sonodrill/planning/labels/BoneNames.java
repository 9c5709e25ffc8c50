package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.Level;

/** Reads the names that people and programs give to vertebrae, and names VerSe values in turn. */
@API(status = INTERNAL)
public final class BoneNames {
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");
    private static final Set<String> FILLER =
            Set.of("vertebra", "vertebrae", "vert", "bone", "spine", "seg", "segment", "segmentation", "mask", "label");
    private static final List<String> ORDINALS =
            List.of("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth".split(" ", -1));

    private BoneNames() {}

    /** Returns the VerSe value of "vertebrae_L2", "L2" or "Second lumbar vertebra", but none for "L2 disc". */
    static Optional<Integer> ofSegment(String name) {
        List<String> words =
                words(name).stream().filter(word -> !FILLER.contains(word)).toList();
        if (words.size() == 2) {
            for (int kind = 0; kind < 2; kind++) {
                String number = words.get(1 - kind);
                if (words.get(kind).matches("cervical|thoracic|lumbar")) {
                    return ofWord(words.get(kind).substring(0, 1)
                            + (ORDINALS.contains(number) ? String.valueOf(ORDINALS.indexOf(number) + 1) : number));
                }
            }
        }
        return words.size() == 1 ? ofWord(words.get(0)) : Optional.empty();
    }

    /** Returns the one bone that a file's name mentions, as "patient7_L2.nii.gz" does. */
    static Optional<Integer> ofFile(Path file) {
        return mentionedIn(String.valueOf(file.getFileName()));
    }

    static Optional<Integer> mentionedIn(String name) {
        List<String> words = words(name);
        List<Integer> bones =
                words.stream().flatMap(word -> ofWord(word).stream()).distinct().toList();
        boolean other = words.stream().anyMatch(word -> word.matches("discs?|ivd|ribs?|nerves?"));
        return bones.size() == 1 && !other ? Optional.of(bones.get(0)) : Optional.empty();
    }

    public static List<String> words(String text) {
        return WORD.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(match -> match.group())
                .toList();
    }

    public static Optional<Integer> ofWord(String word) {
        if (word.matches("sacrum|s1")) {
            return Optional.of(LabelScheme.SACRUM);
        }
        String plain = word.replaceFirst("^th", "t").replaceFirst("^(.)0", "$1");
        return Arrays.stream(Level.values())
                .filter(level -> level.name().equalsIgnoreCase(plain))
                .map(Level::verseLabel)
                .findFirst();
    }

    public static String nameOf(int verseLabel) {
        return Level.ofVerseLabel(verseLabel).map(Level::name).orElse("the sacrum");
    }

    /** Returns a bone's place from the head down, with T13 and L6 halfway between their usual neighbours. */
    public static double placeOf(int verseLabel) {
        if (verseLabel == Level.T13.verseLabel()) {
            return Level.T12.verseLabel() + 0.5;
        }
        return verseLabel == Level.L6.verseLabel()
                ? verseLabel - 0.5
                : verseLabel == LabelScheme.SACRUM ? verseLabel - 1 : verseLabel;
    }

    /** Returns the sentence that offers the vertebrae which a file does hold. */
    static String choices(Collection<Integer> verseLabels) {
        String held = verseLabels.stream()
                .flatMap(label -> Level.ofVerseLabel(label).stream())
                .distinct()
                .sorted()
                .map(Level::name)
                .collect(Collectors.joining(", "));
        return held.isEmpty() ? "No other vertebra is there either." : "Choose one of " + held + ".";
    }
}
