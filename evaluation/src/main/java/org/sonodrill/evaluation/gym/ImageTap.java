package org.sonodrill.evaluation.gym;

import java.util.OptionalDouble;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Slices;

/** Keeps a picture of the last images that a detector was shown. Each frame reaches the controller before the next. */
final class ImageTap implements BoneDetector {
    private final BoneDetector detector;
    private byte[] latest = Pictures.blank();

    ImageTap(BoneDetector detector) {
        this.detector = detector;
    }

    byte[] latest() {
        return latest;
    }

    @Override
    public void detect(Slices slices, float[] probabilities) {
        latest = Pictures.of(slices.depth(), slices.width(), (slice, row, column) -> {
            int image = slice * (slices.count() - 1) / 2;
            return Byte.toUnsignedInt(slices.pixels()[(image * slices.depth() + row) * slices.width() + column]);
        });
        detector.detect(slices, probabilities);
    }

    @Override
    public OptionalDouble unaidedThreshold() {
        return detector.unaidedThreshold();
    }

    @Override
    public String description() {
        return detector.description();
    }
}
