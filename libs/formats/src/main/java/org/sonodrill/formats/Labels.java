package org.sonodrill.formats;

import java.util.List;
import java.util.Map;
import org.sonodrill.imaging.Volume;

/**
 * A segmentation. It has more than one layer where its segments overlap.
 *
 * @param warnings what the user should know about the file, each worded to follow its name and a colon
 */
public record Labels(List<Layer> layers, List<String> warnings) {
    /**
     * A volume of whole numbers, in which 0 is the background.
     *
     * @param names what the file itself calls each value; empty if it does not say. A named value need not occur.
     */
    public record Layer(Volume volume, Map<Integer, String> names) {}
}
