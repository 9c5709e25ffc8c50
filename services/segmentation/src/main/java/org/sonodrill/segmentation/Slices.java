package org.sonodrill.segmentation;

import java.util.List;

/**
 * A batch of B-mode images whose scan lines run straight down.
 *
 * @param width scan lines in each image
 * @param depth samples along each scan line
 * @param elevationStepMetres from each image to the next, if they are parallel slices of one volume; otherwise 0
 * @param windows for each image, where bone is expected; or none. A detector may answer 0 outside them
 * @param pixels one unsigned byte each; x runs fastest, then depth, then the image. Not copied
 */
@SuppressWarnings("ArrayRecordComponent") // A megabyte for each frame, which must not be boxed or copied.
public record Slices(
        int count,
        int width,
        int depth,
        double widthStepMetres,
        double depthStepMetres,
        double elevationStepMetres,
        List<DepthWindow> windows,
        byte[] pixels) {
    public Slices {
        if (count < 1 || width < 1 || depth < 1 || (double) count * width * depth != pixels.length) {
            throw new IllegalArgumentException(
                    pixels.length + " pixels are not " + count + " images of " + width + " x " + depth);
        }
        if (!(widthStepMetres > 0 && depthStepMetres > 0 && Double.isFinite(widthStepMetres + depthStepMetres))) {
            throw new IllegalArgumentException(
                    "pixels need a positive size, but have " + widthStepMetres + " x " + depthStepMetres + " m");
        }
        windows = List.copyOf(windows);
        if (!windows.isEmpty() && (windows.size() != count || windows.stream().anyMatch(w -> w.endRow() > depth))) {
            throw new IllegalArgumentException("the windows do not fit " + count + " images of " + depth + " rows");
        }
    }

    /** Describes images that have nothing to do with each other. */
    public Slices(int count, int width, int depth, double widthStepMetres, double depthStepMetres, byte[] pixels) {
        this(count, width, depth, widthStepMetres, depthStepMetres, 0, List.of(), pixels);
    }

    /** Returns where a row of an image starts. */
    public int offset(int image, int row) {
        return (image * depth + row) * width;
    }
}
