package org.sonodrill.estimator.control;

/** The points that must stay in the funnel. */
enum Point {
    TIP("the funnel at the tip"),
    /** The paper's p + l. */
    AHEAD("the funnel one screw length ahead of the tip");

    final String constraint;

    Point(String constraint) {
        this.constraint = constraint;
    }

    double leverMetres(double screwLengthMetres) {
        return this == TIP ? 0 : screwLengthMetres;
    }
}
