package org.sonodrill.planning.labels;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.MeshGroups.Group;

/** Works out which of an OBJ's groups are which vertebra. */
final class MeshBones {
    private MeshBones() {}

    /** Returns the groups of each VerSe value. An object that is named for a vertebra gives it all its groups. */
    static Map<Integer, List<Group>> of(Path file, List<Group> groups) {
        Map<Integer, List<Group>> plain = by(file, groups, BoneNames::ofSegment);
        // Only then may "patient7_L2" do, so that "L2 marker" is never taken for the bone "L2" beside it.
        return plain.isEmpty() ? by(file, groups, BoneNames::mentionedIn) : plain;
    }

    static String listing(List<Group> groups) {
        return groups.stream()
                        .limit(6)
                        .map(group -> String.format("\"%.40s\"", group).replaceAll("\\p{Cc}", "?"))
                        .collect(Collectors.joining(", "))
                + (groups.size() > 6 ? " and " + (groups.size() - 6) + " more" : "");
    }

    private static Map<Integer, List<Group>> by(
            Path file, List<Group> groups, Function<String, Optional<Integer>> reading) {
        Map<Integer, List<Group>> bones = new TreeMap<>();
        for (Group group : groups) {
            reading.apply(group.name())
                    .or(() -> reading.apply(group.object()))
                    .ifPresent(verse -> bones.computeIfAbsent(verse, unused -> new ArrayList<>())
                            .add(group));
        }
        bones.forEach((verse, parts) -> {
            Set<String> names = parts.stream()
                    .map(part -> reading.apply(part.object()).equals(Optional.of(verse)) ? part.object() : part.name())
                    .collect(Collectors.toSet());
            // The sacrum comes in two parts from TotalSegmentator.
            if (names.size() > 1 && verse != LabelScheme.SACRUM) {
                throw new BadInputException(
                        file,
                        "has several groups that are named for " + BoneNames.nameOf(verse) + ": " + listing(parts)
                                + ". Remove or rename all but one.");
            }
        });
        return bones;
    }
}
