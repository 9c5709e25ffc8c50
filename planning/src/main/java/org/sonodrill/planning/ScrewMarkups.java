package org.sonodrill.planning;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.Markup;
import org.sonodrill.formats.MarkupsFiles;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.labels.BoneNames;

/** Picks one screw out of a file of 3D Slicer's markups. */
public final class ScrewMarkups {
    private static final Set<String> ENTRY = Set.of("entry", "start");
    private static final Set<String> TIP = Set.of("tip", "target", "end");

    /** A point, with the words of its own label and of its markup's name. */
    private record End(Vec3 at, List<String> label, List<String> words) {
        boolean is(Set<String> role) {
            return !Collections.disjoint(label, role);
        }
    }

    private ScrewMarkups() {}

    /**
     * Reads a line or two points. From more, it takes the two that are not named for another level or side, or else
     * those labelled as the entry and the tip.
     */
    public static ScrewAxis read(Path file, Level level, Side side, Consumer<String> notes) {
        List<End> all = new ArrayList<>();
        for (Markup markup : MarkupsFiles.read(file)) {
            for (Markup.Point point : markup.points()) {
                all.add(new End(
                        point.position(),
                        BoneNames.words(point.label()),
                        BoneNames.words(markup.name() + " " + point.label())));
            }
        }
        List<End> ends = all.size() > 2
                ? all.stream().filter(end -> mayBe(end, level, side)).toList()
                : all;
        if (ends.size() > 2) {
            ends = ends.stream().filter(end -> end.is(ENTRY) || end.is(TIP)).toList();
        }
        if (ends.size() != 2) {
            throw new BadInputException(
                    file,
                    "holds " + all.size() + " point" + (all.size() == 1 ? "" : "s")
                            + ", and not one screw for " + level + " " + side
                            + ". Save one line, or name each line as in \""
                            + level + " " + side + "\", or label two points \"entry\" and \"tip\".");
        }
        End first = ends.get(0);
        End second = ends.get(1);
        if (first.at.equals(second.at)) {
            throw new BadInputException(file, "has the entry and the tip in one place. Move the tip into the body.");
        }
        boolean forwards = first.is(ENTRY) || second.is(TIP);
        boolean backwards = first.is(TIP) || second.is(ENTRY);
        if (forwards == backwards) {
            backwards = first.at.y() > second.at.y();
            if (backwards) {
                notes.accept(file + ": its second point lies behind its first, and so is taken to be the entry.");
            }
        }
        return backwards ? new ScrewAxis(second.at, first.at) : new ScrewAxis(first.at, second.at);
    }

    private static boolean mayBe(End end, Level level, Side side) {
        return !end.words.contains((side == Side.LEFT ? Side.RIGHT : Side.LEFT).toString())
                && end.words.stream()
                        .flatMap(word -> BoneNames.ofWord(word).stream())
                        .allMatch(verse -> verse == level.verseLabel());
    }
}
