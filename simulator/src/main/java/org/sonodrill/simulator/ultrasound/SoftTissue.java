package org.sonodrill.simulator.ultrasound;

import java.util.OptionalDouble;
import org.sonodrill.anatomy.Tissue;

/**
 * What a patient's CT does not say about the tissue above the bone.
 *
 * @param fatBorderErrorHounsfield how far above its nominal value the border between fat and muscle lies
 * @param compressible whether a probe that is pressed in squeezes the tissue. If not, it takes the outermost's place
 * @param phantomMetresPerSecond the speed of sound in all that is not bone, if it is a phantom's and so has only one
 */
public record SoftTissue(
        double skinMetres,
        double fatBorderErrorHounsfield,
        boolean compressible,
        OptionalDouble phantomMetresPerSecond) {
    public static final SoftTissue NOMINAL = new SoftTissue(Tissue.SKIN_THICKNESS_METRES, 0, false);

    /** Describes a patient's. */
    public SoftTissue(double skinMetres, double fatBorderErrorHounsfield, boolean compressible) {
        this(skinMetres, fatBorderErrorHounsfield, compressible, OptionalDouble.empty());
    }
}
