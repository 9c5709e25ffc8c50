package org.sonodrill.formats;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/**
 * One of the stacks that an export offers.
 *
 * @param key its series number, with a suffix where stacks share one: 3.1 and 3.2
 */
record DicomChoice(String key, DicomStack stack) {
    /** Returns the stack that was asked for, or the only one that can be meant. Otherwise the error lists them all. */
    static DicomStack among(Path source, List<DicomStack> stacks, Optional<String> wanted) {
        List<DicomChoice> all = keyed(stacks);
        if (wanted.isPresent()) {
            List<DicomChoice> matches = matching(all, wanted.get().strip());
            if (matches.size() == 1) {
                return matches.get(0).stack;
            }
            String count = matches.isEmpty() ? "no" : String.valueOf(matches.size());
            throw refusal(
                    source,
                    "holds " + count + " DICOM series called " + Fields.quoted(wanted.get()) + ".",
                    matches.isEmpty() ? all : matches);
        }
        if (all.size() == 1) {
            return all.get(0).stack;
        }
        List<DicomChoice> volumes = where(all, choice -> choice.stack.slices().size() != 1);
        List<DicomChoice> likely = volumes.size() == 1
                ? volumes
                : where(volumes, choice -> choice.text(DicomTag.MODALITY).equals("CT"));
        if (likely.size() != 1) {
            throw refusal(source, "holds " + all.size() + " DICOM series.", all);
        }
        DicomChoice only = likely.get(0);
        return volumes.size() == 1
                ? only.stack
                : only.stack.noting("series " + only.key + " is read, as the only CT among its " + all.size()
                        + " series. --series chooses another.");
    }

    private static List<DicomChoice> keyed(List<DicomStack> stacks) {
        Map<Long, Long> sharing =
                stacks.stream().collect(Collectors.groupingBy(DicomChoice::number, Collectors.counting()));
        Map<Long, Integer> seen = new HashMap<>();
        return stacks.stream()
                .sorted(Comparator.comparingLong(DicomChoice::number))
                .map(stack -> {
                    long number = number(stack);
                    boolean shared = sharing.getOrDefault(number, 0L) > 1;
                    return new DicomChoice(number + (shared ? "." + seen.merge(number, 1, Integer::sum) : ""), stack);
                })
                .toList();
    }

    private static long number(DicomStack stack) {
        String text = stack.model().text(DicomTag.SERIES_NUMBER);
        return text.matches("[+-]?\\d{1,12}") ? Long.parseLong(text) : 0;
    }

    /** A number is never looked for inside a description, where "2" would find "Spine 2.0". */
    private static List<DicomChoice> matching(List<DicomChoice> all, String wanted) {
        String words = plain(wanted);
        List<Predicate<DicomChoice>> tests = List.of(
                choice -> choice.key.equals(wanted)
                        || choice.key.startsWith(wanted + ".")
                        || choice.text(DicomTag.SERIES).equals(wanted),
                choice -> plain(choice.text(DicomTag.SERIES_DESCRIPTION)).equals(words),
                choice -> !wanted.matches("[\\d.]*")
                        && plain(choice.text(DicomTag.SERIES_DESCRIPTION)).contains(words));
        return tests.stream()
                .map(test -> where(all, test))
                .filter(matches -> !matches.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private static String plain(String text) {
        return String.join(" ", Fields.words(text.toLowerCase(Locale.ROOT)));
    }

    private static List<DicomChoice> where(List<DicomChoice> choices, Predicate<DicomChoice> test) {
        return choices.stream().filter(test).toList();
    }

    private static BadInputException refusal(Path source, String problem, List<DicomChoice> choices) {
        boolean inZip = !source.getFileSystem().equals(FileSystems.getDefault());
        return new BadInputException(
                source,
                problem + " Choose one with --series, by its number or description"
                        + (inZip ? ":" : ", or name one of its files:")
                        + choices.stream().map(choice -> "\n  " + choice.line()).collect(Collectors.joining()));
    }

    private String line() {
        String shape = "unreadable";
        if (stack.fault().isEmpty()) {
            Vec3 normal = stack.slices().get(0).normal();
            int count = stack.slices().size();
            double span = stack.slices()
                    .get(count - 1)
                    .origin()
                    .minus(stack.slices().get(0).origin())
                    .dot(normal);
            shape = count == 1
                    ? "1 " + plane(normal) + " slice"
                    : String.format(
                            Locale.ROOT, "%d %s slices, %.2f mm apart", count, plane(normal), span / (count - 1));
        }
        String facts = text(DicomTag.MODALITY) + ", " + shape + (stack.part().isEmpty() ? "" : ", " + stack.part());
        return String.format(
                "%-5s %s (%s) %s",
                key,
                Fields.quoted(text(DicomTag.SERIES_DESCRIPTION)),
                facts.replaceAll("[^\\w ,.]|^, ", ""),
                stack.model().file);
    }

    private static String plane(Vec3 normal) {
        double x = Math.abs(normal.x());
        double y = Math.abs(normal.y());
        return Math.abs(normal.z()) >= Math.max(x, y) ? "axial" : x > y ? "sagittal" : "coronal";
    }

    private String text(DicomTag tag) {
        return stack.model().text(tag);
    }
}
