package org.sonodrill.study.accuracy;

import org.sonodrill.v1.Measurement;

/** How searches from a bad start end. */
final class SearchScore {
    private static final double WRONG_MM = 2;

    private final Rejections rejections = new Rejections();
    private int starts;
    private int right;
    private int wrong;

    void add(Shot shot, Measurement measurement) {
        starts++;
        if (!measurement.hasAccepted()) {
            rejections.add(measurement);
        } else if (shot.missOf(measurement).pedicleMm() <= WRONG_MM) {
            right++;
        } else {
            wrong++;
        }
    }

    AccuracyReport.Searches result() {
        return new AccuracyReport.Searches(starts, right, wrong, rejections.byReason());
    }
}
