package org.sonodrill.estimator.corridor;

/** An amount of breathing: the bone's greatest speed, and its range from lowest to highest. */
record Breathing(double metresPerSecond, double rangeMetres) {
    static final Breathing NONE = new Breathing(0, 0);

    Breathing plus(Breathing other) {
        return new Breathing(metresPerSecond + other.metresPerSecond, rangeMetres + other.rangeMetres);
    }

    /** Returns by how much this exceeds another, in each part. */
    Breathing beyond(Breathing other) {
        return new Breathing(
                Math.max(0, metresPerSecond - other.metresPerSecond), Math.max(0, rangeMetres - other.rangeMetres));
    }

    Breathing roundedUpTo(Breathing step) {
        return new Breathing(
                step.metresPerSecond * Math.ceil(metresPerSecond / step.metresPerSecond - 1e-6),
                step.rangeMetres * Math.ceil(rangeMetres / step.rangeMetres - 1e-6));
    }
}
