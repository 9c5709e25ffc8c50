package org.sonodrill.operation.bench;

import java.util.Arrays;

/**
 * The least-squares line through pairs of numbers.
 *
 * @param spreadX the standard deviation of x
 */
record Regression(double meanX, double meanY, double slope, double correlation, double spreadX) {
    static Regression of(double[] x, double[] y) {
        double meanX = Arrays.stream(x).average().orElseThrow();
        double meanY = Arrays.stream(y).average().orElseThrow();
        double xx = 0;
        double xy = 0;
        double yy = 0;
        for (int n = 0; n < x.length; n++) {
            xx += (x[n] - meanX) * (x[n] - meanX);
            xy += (x[n] - meanX) * (y[n] - meanY);
            yy += (y[n] - meanY) * (y[n] - meanY);
        }
        return xx * yy == 0
                ? new Regression(meanX, meanY, 0, 0, Math.sqrt(xx / x.length))
                : new Regression(meanX, meanY, xy / xx, xy / Math.sqrt(xx * yy), Math.sqrt(xx / x.length));
    }

    double at(double x) {
        return meanY + slope * (x - meanX);
    }
}
