package org.sonodrill.study.accuracy;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.registration.RegistrationMethods;

/**
 * What {@link Accuracy} measured; docs/perception.md defines each figure. One that nothing was there to measure is null.
 *
 * @param skipped pedicles for which no screw could be planned, each with the reason
 * @param detectors by name
 * @param registration the method behind {@code surfaceFit} and both kinds of search
 */
public record AccuracyReport(
        int formatVersion,
        long seed,
        List<String> cases,
        List<String> skipped,
        double labelThicknessMm,
        Map<String, Figures> detectors,
        String registration) {

    public AccuracyReport(
            int formatVersion,
            long seed,
            List<String> cases,
            List<String> skipped,
            double labelThicknessMm,
            Map<String, Figures> detectors) {
        this(formatVersion, seed, cases, skipped, labelThicknessMm, detectors, RegistrationMethods.DEFAULT);
    }

    /** A report that names no method was made with the default. */
    public AccuracyReport {
        registration = Objects.requireNonNullElse(registration, RegistrationMethods.DEFAULT);
    }

    /** All figures of one detector.  */
    public record Figures(
            String description,
            Segmentation segmentation,
            @Nullable Recorded recorded,
            Tracking surfaceFit,
            Tracking maximumOverlap,
            Searches offsetStarts,
            Searches levelStarts) {}

    /** On simulated images. */
    public record Segmentation(
            int images, @Nullable Double iou, @Nullable Double meanSurfaceDistanceMm) {}

    /** On real images. */
    public record Recorded(
            int frames, int framesWithBoneFound, @Nullable Double medianDistanceMm) {}

    /** Errors are those of accepted frames. */
    public record Tracking(
            int frames,
            int accepted,
            @Nullable Double pedicleMedianMm,
            @Nullable Double pedicleP95Mm,
            @Nullable Double pedicleWorstMm,
            @Nullable Double axisMedianDeg,
            @Nullable Double axisP95Deg,
            @Nullable Double scatterAheadMedianMm,
            @Nullable Double cpuMedianMs,
            Map<String, Integer> rejections,
            Map<String, Integer> rejectionsByCase) {}

    /** Of the starts, some end right and some are accepted though wrong; the rest are rejected, counted by reason. */
    public record Searches(int starts, int right, int wrong, Map<String, Integer> rejections) {}

    /** Returns the figures as a Markdown table that is also aligned for a terminal. */
    public String table() {
        return AccuracyTable.of(this);
    }
}
