package org.sonodrill.anatomy;

/** What sound passes through, with textbook acoustic properties. A patient's own values differ from these. */
public enum Tissue {
    AIR(0.0004, 12, 343),
    /** Coupling gel, taken to be water. */
    GEL(1.48, 0.0022, 1480),
    SKIN(1.99, 0.35, 1730),
    FAT(1.38, 0.63, 1450),
    /** Muscle, and any other soft tissue that is not fat. */
    MUSCLE(1.70, 1.09, 1580),
    BONE(7.80, 5, 4080);

    /** The speed by which a scanner turns an echo's delay into a depth. */
    public static final double ASSUMED_SPEED_METRES_PER_SECOND = 1540;

    /** A CT does not resolve the skin, so it is taken to be the body's outermost layer of this thickness. */
    public static final double SKIN_THICKNESS_METRES = 0.0015;

    /** Where {@link #ofHounsfield} parts fat from muscle. */
    public static final double FAT_TO_MUSCLE_HOUNSFIELD = -30;

    private final double impedanceMegarayl;
    private final double attenuationDecibelsPerCmMegahertz;
    private final double speedMetresPerSecond;

    Tissue(double impedanceMegarayl, double attenuationDecibelsPerCmMegahertz, double speedMetresPerSecond) {
        this.impedanceMegarayl = impedanceMegarayl;
        this.attenuationDecibelsPerCmMegahertz = attenuationDecibelsPerCmMegahertz;
        this.speedMetresPerSecond = speedMetresPerSecond;
    }

    /** Returns air, fat, muscle or bone. Smooth a CT first: its noise can exceed the gap between fat and muscle. */
    public static Tissue ofHounsfield(double hounsfield) {
        if (hounsfield < FAT_TO_MUSCLE_HOUNSFIELD) {
            return hounsfield < -500 ? AIR : FAT;
        }
        return hounsfield < 200 ? MUSCLE : BONE;
    }

    public double speedMetresPerSecond() {
        return speedMetresPerSecond;
    }

    /** Returns the loss on one pass; an echo suffers it twice. */
    public double attenuationDecibelsPerMetre(double frequencyHertz) {
        return attenuationDecibelsPerCmMegahertz * 100 * frequencyHertz / 1e6;
    }

    /** Returns the share of the intensity that a flat boundary with another tissue reflects when met head-on. */
    public double reflectanceAgainst(Tissue other) {
        // R = ((Z₂ − Z₁) / (Z₂ + Z₁))²
        double ratio = (other.impedanceMegarayl - impedanceMegarayl) / (other.impedanceMegarayl + impedanceMegarayl);
        return ratio * ratio;
    }
}
