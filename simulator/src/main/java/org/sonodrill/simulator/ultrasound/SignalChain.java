package org.sonodrill.simulator.ultrasound;

/**
 * What sets one scanner's images apart from another's, beside its frequency.
 *
 * @param lateralSigmaMetres the beam's width along the array, as a standard deviation of the echo's intensity
 * @param elevationSigmaMetres its width across the slices
 * @param sideLobeShare the share of the intensity that comes from beside the beam, and softens a shadow's edges
 * @param smoothedShare the share of an echo that has no speckle, as after compounding or a speckle filter
 * @param gain what is added at each depth
 * @param dynamicRangeDecibels from white to black
 */
public record SignalChain(
        double lateralSigmaMetres,
        double elevationSigmaMetres,
        double sideLobeShare,
        double smoothedShare,
        Gain gain,
        double dynamicRangeDecibels) {
    /** The bench's scanner. Its gain lies between the attenuation of fat and that of muscle. */
    public static final SignalChain DEFAULT = new SignalChain(0.0005, 0.0008, 0.03, 0.2, new Gain(0, 0.85, 62), 55);

    /**
     * Time-gain compensation. With no gain, white is a perfect mirror.
     *
     * @param overallDecibels at every depth; much of it saturates the near field
     * @param decibelsPerCmMegahertz the one-way attenuation that it makes up for; too little lets the image fall to black
     * @param highestDecibels where its rise with depth ends
     */
    public record Gain(double overallDecibels, double decibelsPerCmMegahertz, double highestDecibels) {
        public Gain {
            require("the overall gain", overallDecibels, -30, 40, "dB");
            require("the gain with depth", decibelsPerCmMegahertz, 0, 2, "dB/(cm·MHz)");
            require("the highest gain", highestDecibels, 0, 100, "dB");
        }

        double decibelsAt(double depthMetres, double frequencyHertz) {
            double perMetre = 2 * decibelsPerCmMegahertz * 100 * frequencyHertz / 1e6;
            return overallDecibels + Math.min(highestDecibels, perMetre * depthMetres);
        }
    }

    public SignalChain {
        require("the beam's lateral sigma", 1000 * lateralSigmaMetres, 0.25, 1, "mm");
        require("the beam's elevation sigma", 1000 * elevationSigmaMetres, 0.25, 2, "mm");
        require("the side lobes' share", sideLobeShare, 0, 0.5, "");
        require("the smoothed share", smoothedShare, 0, 1, "");
        require("the dynamic range", dynamicRangeDecibels, 20, 90, "dB");
    }

    public SignalChain withBeam(double lateralSigmaMetres, double elevationSigmaMetres) {
        return new SignalChain(
                lateralSigmaMetres, elevationSigmaMetres, sideLobeShare, smoothedShare, gain, dynamicRangeDecibels);
    }

    private static void require(String what, double value, double lowest, double highest, String unit) {
        if (!(value >= lowest && value <= highest)) {
            throw new IllegalArgumentException(
                    (what + " must be " + lowest + " to " + highest + " " + unit).strip() + ", but is " + value);
        }
    }
}
