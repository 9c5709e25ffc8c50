package org.sonodrill.anatomy;

/** One patient's dimensions. Each departs from the typical for the whole patient, and a little more at each level. */
final class Physique {
    /** T12, L1 to L5 and the sacrum. */
    static final int SEGMENTS = 7;

    static final int SACRUM = SEGMENTS - 1;

    private final double[][] values = new double[Measure.values().length][SEGMENTS];
    private final double wear;

    @SuppressWarnings("EnumOrdinal") // Only an index into this object's own table.
    Physique(SeededRandom random) {
        double stature = random.factor(0.055);
        wear = random.between(0, 1);
        for (Measure measure : Measure.values()) {
            double patient = random.factor(measure.deviation())
                    * (measure.growsWithStature() ? stature : 1)
                    * (1 + wear * measure.changeWithWear());
            for (int segment = 0; segment < SEGMENTS; segment++) {
                values[measure.ordinal()][segment] =
                        measure.typical(segment) * patient * random.factor(0.4 * measure.deviation());
            }
        }
    }

    @SuppressWarnings("EnumOrdinal")
    double of(Measure measure, int segment) {
        return values[measure.ordinal()][segment];
    }

    /** Returns 0 for a young spine and 1 for one with thin discs, swollen joints and rough bone. */
    double wear() {
        return wear;
    }
}
