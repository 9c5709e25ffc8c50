package org.sonodrill.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.BadInputException;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.check.LabelReview;
import org.sonodrill.planning.labels.LabelRegion;
import org.sonodrill.planning.shape.Vertebra;

/**
 * A vertebra whose label has been cleaned and judged, once for both of its pedicles.
 *
 * @param labels the vertebra and its neighbours, as a case holds them
 */
@API(status = API.Status.INTERNAL)
public record ReviewedVertebra(
        @Nullable Volume ct, Volume labels, Level level, LabelReview review, List<String> warnings) {
    /** Throws {@code BadInputException} for what is no vertebra, and for a CT that is not of this one. */
    public static ReviewedVertebra of(@Nullable Volume ct, Volume verseLabels, Level level) {
        List<String> warnings = new ArrayList<>();
        Volume labels = LabelRegion.around(verseLabels, level, warnings);
        LabelReview review = LabelReview.of(ct, labels, level, warnings);
        return new ReviewedVertebra(ct, labels, level, review, List.copyOf(warnings));
    }

    /** Returns what is wrong with the label, if anything is. */
    public Optional<String> fault() {
        return review instanceof LabelReview.Faulty faulty ? Optional.of(faulty.reason()) : Optional.empty();
    }

    /** Throws {@code BadInputException} if the label has a fault. */
    public Vertebra vertebra() {
        if (review instanceof LabelReview.Sound sound) {
            return sound.vertebra();
        }
        throw new BadInputException(fault().orElseThrow());
    }
}
