package org.sonodrill.formats;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * The frames of a Plus sequence.
 *
 * @param scaleKnown whether the frames' grids have true steps. If not, each step is a stand-in of one millimetre.
 * @param space the Plus coordinate frame in which tracked frames are placed, such as {@code Reference}
 * @param warnings what the user should know about the file, each worded to follow its name and a colon
 */
public record Recording(List<Frame> frames, boolean scaleKnown, Optional<String> space, List<String> warnings) {
    /**
     * One image or volume, as brightness.
     *
     * @param image a flat frame has one slice. Index i runs across, and j away from the probe.
     * @param valid false if the scanner delivered no image for this frame
     * @param placed where the same voxels lay, if that is known and every tool was seen. Plus's coordinates are taken as
     *     LPS, as those of its reconstructed volumes are, so the two coincide.
     */
    public record Frame(Volume image, OptionalDouble timeSeconds, boolean valid, Optional<Grid> placed) {}
}
