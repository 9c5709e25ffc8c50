package org.sonodrill.segmentation.offline;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalDouble;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.scan.Scan;
import org.sonodrill.segmentation.BoneDetector;

/**
 * Which of a detector's answer counts. Depths are from the centre of an image's first row.
 *
 * @param threshold the least peak probability of a scan line with bone; null leaves that to the detector
 */
@API(status = INTERNAL)
public record PointLimits(
        double minDepthMetres,
        double maxDepthMetres,
        @Nullable Double threshold) {

    void check(Scan scan) {
        double deepest = (scan.depth() - 1) * scan.downMetres();
        if (minDepthMetres > deepest) {
            throw new BadInputException(
                    scan.file().path(),
                    String.format(Locale.ROOT, "is only %.1f mm deep. Lower --min-depth-mm.", 1000 * deepest));
        }
    }

    PointLimits orThresholdOf(BoneDetector detector) {
        OptionalDouble own = detector.unaidedThreshold();
        return threshold != null || own.isEmpty()
                ? this
                : new PointLimits(minDepthMetres, maxDepthMetres, own.getAsDouble());
    }

    /** Clears the other depths before a line's peak is chosen, so that bone under a bright fascia is still found. */
    void mask(Scan scan, float[] probabilities) {
        for (int row = 0; row < scan.depth(); row++) {
            double depth = row * scan.downMetres();
            if (depth < minDepthMetres || depth > maxDepthMetres) {
                Arrays.fill(probabilities, row * scan.width(), (row + 1) * scan.width(), 0);
            }
        }
    }

    /**
     * Scales each scan line to a peak of 1 or 0, so that this threshold decides and the core's does not. That does not
     * move the middle of a band.
     *
     * @return each line's peak as it was
     */
    float[] decide(Scan scan, float[] probabilities) {
        float[] peaks = new float[scan.width()];
        int size = peaks.length * scan.depth();
        for (int n = 0; n < size; n++) {
            peaks[n % peaks.length] = Math.max(peaks[n % peaks.length], probabilities[n]);
        }
        if (threshold != null) {
            for (int n = 0; n < size; n++) {
                float peak = peaks[n % peaks.length];
                probabilities[n] = peak >= threshold ? probabilities[n] / peak : 0;
            }
        }
        return peaks;
    }
}
